"""A build script to copy and change. `python siliconcompiler.py CONFIG` takes every flag of `sc run`.

Give a copy another name: this one hides the real package whenever its folder is on `sys.path`.
"""

import sys


def build(design: "api.Design", options: "api.Options") -> "api.Metrics":
    """`design` is CONFIG, loaded with --set and --to, and `options` has the other flags."""
    # A siliconcompiler.ASIC, with the decoder's files, the kit's, and a node for each step.
    project = api.sc_project(design, options.out, threads=options.threads, shared_cache=options.shared_cache)

    # Add nodes of your own here. docs/siliconcompiler.md has a whole task to start from.
    #
    #     flow = project.get_flow()
    #     flow.node("count", CountCells())
    #     flow.edge("synthesis", "count")

    # As project.run(), and it also writes metrics.json, the layout and the report.
    return api.run_project(project, design, options)


if __name__ == "__main__":
    from flow import api, cli

    cli.run_with(build)
elif __name__ == "siliconcompiler":
    # Imported by mistake: put the installed package in this file's place. A copy needs none of this.
    from importlib.machinery import PathFinder
    from importlib.util import module_from_spec

    # The package is the one with submodules: other checkouts may be on the path too.
    specs = (PathFinder.find_spec(__name__, [entry]) for entry in sys.path)
    spec = next((spec for spec in specs if spec and spec.loader and spec.submodule_search_locations), None)
    if spec is None:
        raise ModuleNotFoundError("SiliconCompiler is not installed: run `make install`", name=__name__)
    sys.modules[__name__] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules[__name__])
