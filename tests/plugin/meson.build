if not lv2.found()
  subdir_done()
endif

plugin_host = static_library('plugin_host', 'host.c', link_with: lv2_wrapper, dependencies: [support_deps, lv2])
plugin_deps = [declare_dependency(link_with: plugin_host), test_deps, lv2]
foreach name : ['playing', 'realtime', 'state']
  watchers = name == 'realtime' ? [trap_dep, declare_dependency(link_args: '-Wl,--wrap=table_new')] : []
  test('plugin/' + name, executable(name, name + '.c', dependencies: [plugin_deps, watchers]),
    suite: name == 'state' ? 'unit' : ['unit', 'threaded'], protocol: 'tap', timeout: 300,
    env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP', 'XDG_DATA_DIRS': '/nonexistent', 'XDG_DATA_HOME': '/dev/null'})
endforeach

plugin_driver = executable('driver', 'driver.c', dependencies: [plugin_deps, cc.find_library('dl', required: false)])
test('plugin/bundle', pytest_python, args: [run_pytest, files('test_bundle.py')], kwargs: pytest_options,
  suite: 'cli', depends: [padloom, lv2_bundle, plugin_driver])

# Hosts cannot load a sanitized library.
unshare = find_program('unshare', required: false)
if get_option('b_sanitize') == 'none' and unshare.found() and xcb.found() and webkit.found()
  foreach name : ['ardour', 'editor', 'jalv']
    test('plugin/' + name, unshare,
      args: ['-rn', pytest_python.full_path(), run_pytest, files('test_@0@.py'.format(name))], kwargs: pytest_options,
      suite: 'hosts', depends: [padloom, lv2_bundle, plugin_driver, window_helper, studio_tools])
  endforeach
endif
