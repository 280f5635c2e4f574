# One client is a program that was built against the release, and the other is its source built today.
client_options = {'link_with': libpadloom, 'dependencies': cc.find_library('m')}
released_client = executable('released_client', 'client.c', include_directories: 'released/0.1.0',
  kwargs: client_options)
rebuilt_client = executable('rebuilt_client', 'client.c', include_directories: includes, kwargs: client_options)

compatibility_needs = [padloom, released_client, rebuilt_client]
compatibility_env = pytest_options['env'] + {
  'PADLOOM_LIBRARY': libpadloom.full_path(),
  'PADLOOM_RELEASED_CLIENT': released_client.full_path(),
  'PADLOOM_REBUILT_CLIENT': rebuilt_client.full_path(),
}
foreach name, suite : {'interface': 'cli', 'library': 'cli', 'saved': 'cli', 'sounds': 'long'}
  test('compatibility/' + name, pytest_python, args: [run_pytest, files('test_@0@.py'.format(name))],
    kwargs: pytest_options + {'env': compatibility_env}, suite: suite, depends: compatibility_needs)
endforeach

if lv2.found()
  compatibility_needs += [lv2_bundle, plugin_driver]
  test('compatibility/plugin', pytest_python, args: [run_pytest, files('test_plugin.py')],
    kwargs: pytest_options + {'env': compatibility_env}, suite: 'cli', depends: compatibility_needs)
endif

run_target('freeze-release', command: [pytest_python, '-B', '-m', 'compatibility.freeze'],
  env: compatibility_env + {'PYTHONPATH': meson.current_source_dir() / '..'}, depends: compatibility_needs)
