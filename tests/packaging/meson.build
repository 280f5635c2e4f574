# A sanitizer's build makes no man page.
if is_variable('help_files')
  test('packaging/help_files', pytest_python, args: [run_pytest, files('test_help_files.py')],
    depends: [padloom, help_files], kwargs: pytest_options, suite: 'live')
endif
