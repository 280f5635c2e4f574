subdir('osc')
subdir('state')
subdir('web')

service_tests = {'config': [], 'home': []}
# A sanitizer's build makes no man page.
if is_variable('help_files')
  service_tests += {'help_files': help_files}
endif

foreach name, needs : service_tests
  test('service/' + name, pytest_python, args: [run_pytest, files('test_' + name + '.py')],
    depends: [padloom, studio_tools, needs], kwargs: pytest_options, suite: 'live')
endforeach
