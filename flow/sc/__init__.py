"""All that speaks to SiliconCompiler: the design, the kit, the tasks and the project."""
