packages:
  - packages/*
  - workers
  - harness
  - scripts/reference
onlyBuiltDependencies:
  - esbuild
disallowWorkspaceCycles: true
