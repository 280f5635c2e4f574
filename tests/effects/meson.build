unit_tests += ['effects/changes', 'effects/responses', 'effects/reverb', 'effects/routing']
