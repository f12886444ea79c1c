"""Have numba optimise each piece of code once, which halves the wait for the first result.

Left alone, it optimises a function and makes machine code of it, and then does both again inside
every caller, and inside every caller of those. It has no public switch for this, so the two shortcuts
here reach into it. They are taken only on versions that they were checked on. On any other, the
kernels compile in the ordinary way, which is slower and gives the same results. The quick loading
of saved kernels, in `kernel_cache`, is held to the same versions.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numba
from llvmlite import binding
from numba import types
from numba.extending import intrinsic

CHECKED_VERSIONS = ("0.68",)


def takes_shortcuts() -> bool:
    return ".".join(numba.__version__.split(".")[:2]) in CHECKED_VERSIONS


@functools.cache
def _helper_compiler(short_loops: bool) -> type:
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler

    class LeftToCallers(JITCodeLibrary):
        def _optimize_functions(self, module: Any) -> None:
            module.data_layout = self._codegen._data_layout
            for function in module.functions:
                if short_loops and not function.is_declaration:
                    function.add_function_attribute("optsize")

        def _optimize_final_module(self) -> None:
            """Set aside the copy that callers link, and empty the one that becomes machine code."""
            self._finalized = True
            self._get_module_for_linking()
            for function in self._final_module.functions:
                if not function.is_declaration:
                    function.linkage = "internal"
            passes = binding.create_new_module_pass_manager()
            passes.add_global_dead_code_eliminate_pass()
            passes.run(self._final_module, self._codegen._pass_builder())

    class HelperCompiler(Compiler):
        def compile_extra(self, func: Any) -> Any:
            self.state.library = LeftToCallers(self.state.targetctx.codegen(), func.__name__)
            return super().compile_extra(func)

    return HelperCompiler


def helper_options(short_loops: bool) -> dict[str, Any]:
    """For a function that Python never calls: its callers optimise it, as part of themselves.

    ``short_loops`` are not worth unrolling or vectorising, which is most of the optimiser's work.
    """
    return {"pipeline_class": _helper_compiler(short_loops)} if takes_shortcuts() else {}


class Link(NamedTuple):
    """Python asks for ``address()``, and hands it to a kernel, which does ``call(address, (a, b))``."""

    address: Callable[[], int]
    call: Any


def link_to(kernel: Any, signature: Any) -> Link:
    """A way for one kernel to call another without holding a copy of it."""
    by_address = takes_shortcuts()

    @functools.cache
    def address() -> int:
        # A copy would round differently. Loaded first, the original takes the place of any copy.
        kernel.compile(signature.args)
        if not by_address:
            return 0
        compiled = kernel.overloads[signature.args]
        assert compiled.signature == signature
        return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))

    def call_directly(address: int, arguments: tuple[Any, ...]) -> Any:
        return kernel(*arguments)

    return Link(address, _caller(signature) if by_address else numba.njit(call_directly))


def _caller(signature: Any) -> Any:
    def generate(context: Any, builder: Any, called: Any, values: Any) -> Any:
        convention, result = context.call_conv, signature.return_type
        pointer = convention.get_function_type(result, signature.args).as_pointer()
        arguments = [builder.extract_value(values[1], i) for i in range(len(signature.args))]
        status, value = convention.call_function(
            builder, builder.inttoptr(values[0], pointer), result, signature.args, arguments
        )
        with builder.if_then(status.is_error, likely=False):
            convention.return_status_propagate(builder, status)
        return value

    @intrinsic
    def call(context: Any, address: Any, arguments: Any) -> Any:
        return signature.return_type(types.intp, types.Tuple(signature.args)), generate

    return call
