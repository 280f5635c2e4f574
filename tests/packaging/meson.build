# A sanitizer's build makes no man page.
if is_variable('help_files')
  test('packaging/help_files', pytest_python, args: [run_pytest, files('test_help_files.py')],
    depends: [padloom, help_files], kwargs: pytest_options, suite: 'live')
endif

if civetweb.found()
  test('packaging/desktop', pytest_python, args: [run_pytest, files('test_desktop.py')],
    depends: padloom, kwargs: pytest_options, suite: 'live')
endif

# scripts/check-package builds this again, for the packages' own machine.
if lv2.found()
  executable('lv2_player', 'lv2_player.c', dependencies: [lv2, cc.find_library('dl', required: false)])
endif
