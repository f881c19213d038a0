packages:
  - packages/*
  - workers
  - harness
onlyBuiltDependencies:
  - esbuild
