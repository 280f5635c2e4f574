liblo = dependency('liblo')

# Tests link this too.
osc = static_library('padloom_osc', dependencies: [core_dep, liblo], sources: files(
  'commands.c',
  'dispatcher.c',
  'drawings.c',
  'endpoint.c',
  'feedback.c',
  'files.c',
  'listing.c',
  'message.c',
  'notes.c',
  'packet.c',
  'parameters.c',
  'pattern.c',
  'reply.c',
  'schedule.c',
  'selection.c',
  'server.c',
  'surveys.c',
))
osc_dep = declare_dependency(link_with: osc, dependencies: liblo)
program_deps += osc_dep
