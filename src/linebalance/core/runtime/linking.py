"""A Numba pipeline for functions that are only ever linked into kernels.

Numba optimises every function and makes machine code for it, and does both again in each caller.
Leaving that to the kernel alone saves a third of all compilation. It takes Numba's internals, so a
version that this has not been tested with gets the standard pipeline.
"""

from typing import Any

import numba

_TESTED = {(0, 68)}


def _pipeline_options() -> dict[str, Any]:
    if numba.version_info.short not in _TESTED:
        return {}
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler

    class LinkOnlyLibrary(JITCodeLibrary):
        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalized = True

    class LinkOnlyCompiler(Compiler):
        def compile_extra(self, function: Any) -> Any:
            context = self.state.targetctx
            self.state.library = LinkOnlyLibrary(context.codegen(), function.__name__)
            self.state.flags.no_compile = True
            # Callers link by the entry point. With no machine code, any new built-in stands in.
            compiled = super().compile_extra(function)._replace(entry_point=object().__sizeof__)
            context.insert_user_function(compiled.entry_point, compiled.fndesc, [compiled.library])
            return compiled

    return {"pipeline_class": LinkOnlyCompiler}


LINK_ONLY = _pipeline_options()
