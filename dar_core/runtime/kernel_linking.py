"""Have numba optimise each piece of code once, which halves the wait for the first result.

Left alone, it optimises a function and makes machine code of it, and then does both again inside
every caller, and inside every caller of those. It has no public switch for this, so the shortcuts
here reach into it, as does `kernel_cache`. `takes_shortcuts` guards them all. Without them the kernels
compile in the ordinary way, which is slower and gives the same results, to rounding.
"""

import functools
import gc
from collections.abc import Callable
from typing import Any, NamedTuple

import numba
from numba import types

from ..basics.internals import usable

INTERNALS = {
    "llvmlite.binding": "create_new_module_pass_manager",
    "llvmlite.binding:ModulePassManager": "add_global_dead_code_eliminate_pass run",
    "llvmlite.binding:ValueRef": "add_function_attribute is_declaration linkage",
    "numba.core.caching:CacheImpl": "filename_base locator",
    "numba.core.caching:FunctionCache": (
        "_cache_file _guard_against_spurious_io_errors _impl _load_overload cache_path "
        "load_overload save_overload"
    ),
    "numba.core.caching:InTreeCacheLocator": "get_source_stamp",
    "numba.core.caching:IndexDataCacheFile": (
        "_data_path _dump _index_path _load_data _load_index _version"
    ),
    "numba.core.callconv:CPUCallConv": "call_function get_function_type return_status_propagate",
    "numba.core.codegen:JITCPUCodegen": "_data_layout _pass_builder",
    "numba.core.codegen:JITCodeLibrary": (
        "_codegen _final_module _finalized _get_module_for_linking _optimize_final_module "
        "_optimize_functions get_pointer_to_function"
    ),
    "numba.core.compiler:CompileResult": "fndesc library signature",
    "numba.core.compiler:Compiler": "compile_extra library state targetctx",
    "numba.core.cpu:CPUContext": "call_conv codegen",
    "numba.core.cpu:CPUTargetOptions": "no_cfunc_wrapper no_cpython_wrapper",
    "numba.core.dispatcher:Dispatcher": "_cache compile overloads",
    "numba.core.funcdesc:FunctionDescriptor": "llvm_func_name",
    "numba.core.runtime:rtsys": "initialize",
    "numba.extending": "intrinsic",
}


@functools.cache
def takes_shortcuts() -> bool:
    """Decided once for each process, so that all its kernels are of one kind."""
    return usable(INTERNALS)


@functools.cache
def _kernel_compiler() -> type:
    from numba.core.compiler import Compiler

    class KernelCompiler(Compiler):
        def compile_extra(self, func: Any) -> Any:
            """Compiling makes millions of objects. Searching them for garbage would add a tenth."""
            collecting = gc.isenabled()
            gc.disable()
            try:
                return super().compile_extra(func)
            finally:
                if collecting:
                    gc.enable()

    return KernelCompiler


def kernel_options() -> dict[str, Any]:
    """For a function that Python calls, and C never does."""
    return {"pipeline_class": _kernel_compiler(), "no_cfunc_wrapper": True} if takes_shortcuts() else {}


@functools.cache
def _helper_compiler(short_loops: bool) -> type:
    from llvmlite import binding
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
    if not takes_shortcuts():
        return {}
    return {
        "pipeline_class": _helper_compiler(short_loops),
        "no_cfunc_wrapper": True,
        "no_cpython_wrapper": True,
    }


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
        if hasattr(kernel, "compile"):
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
    from numba.extending import intrinsic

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
