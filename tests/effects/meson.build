unit_tests += ['effects/changes', 'effects/kernels', 'effects/responses', 'effects/reverb', 'effects/routing']
