"""How kernels are compiled and cached."""

import hashlib
import inspect
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import binding as llvm
from numba.core import cgutils, event, serialize
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _sources(folder: Path) -> str:
    """Numba notices a change only in a kernel's own file, so the cache is keyed on its folder and on this one."""
    paths = (path for own in dict.fromkeys([Path(__file__).parent, folder]) for path in sorted(own.glob("*.py")))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:10]


# Kernels allocate nothing, so reference counting is off: threads would contend for the counts.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


def _outside_symbols(compiled: Any) -> list[str] | None:
    """The functions and variables that machine code expects of the process, if numba keeps it in the known form."""
    try:
        _name, _kind, (_machine_code, bitcode) = compiled[0]
        module = llvm.parse_bitcode(bitcode)
        declared = [symbol.name for symbol in (*module.functions, *module.global_variables) if symbol.is_declaration]
    except Exception:
        return None
    return [name for name in declared if not name.startswith("llvm.")]


class _CheckedFiles:
    """Stands before numba's cache files. A damaged one counts as absent, so the kernel is compiled and stored again.

    Numba has no checksum, and damaged machine code may load well and then crash or calculate wrongly.
    """

    def __init__(self, files: Any, prepare_compiler: Callable[[], None]) -> None:
        self._files, self._prepare_compiler = files, prepare_compiler

    def load(self, key: Any) -> Any:
        try:
            if (stored := self._files.load(key)) is None:
                return None
            digest, content = stored
            if hashlib.sha256(content).digest() == digest:
                own_key, symbols, compiled = pickle.loads(content)
                if own_key == key:  # a damaged index may lead to the code for other types
                    # LLVM ends the process at a symbol that it cannot find, such as one of numba's runtime.
                    if symbols is None or not all(map(llvm.address_of_symbol, symbols)):
                        self._prepare_compiler()
                    return compiled
        except Exception:  # unpickling meets damage with exceptions of every kind
            pass
        self.flush()
        return None

    def save(self, key: Any, compiled: Any) -> None:
        content = serialize.dumps((key, _outside_symbols(compiled), compiled))
        with suppress(Exception):  # a full disk, or a damaged index that cannot be replaced, costs only time
            self._files.save(key, (hashlib.sha256(content).digest(), content))

    def flush(self) -> None:
        with suppress(OSError):
            self._files.flush()


def kernel(function: Function) -> Function:
    """Compile an entry point, cached on disk wherever a writable place exists."""
    function.__qualname__ += f"_{_sources(Path(inspect.getfile(function)).parent)}"
    try:
        compiled: Any = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return cast(Function, numba.njit(**_OPTIONS)(function))
    with suppress(AttributeError):  # there is no cache under NUMBA_DISABLE_JIT, and these names are not public
        cache = compiled._cache
        cache._cache_file = _CheckedFiles(cache._cache_file, compiled.targetctx.refresh)
        # Before it loads anything, `load_overload` prepares the whole compiler, which takes longer than importing
        # numba. Compiling prepares it anyway, and `_CheckedFiles` does so for stored code that needs it.
        if list(inspect.signature(cache._load_overload).parameters) == ["sig", "target_context"]:
            cache.load_overload = cache._load_overload
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return numba.extending.register_jitable(**_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """The same, for a function so hot that passing its arguments would show."""
    return numba.extending.register_jitable(forceinline=True, **_OPTIONS)(function)


@intrinsic(prefer_literal=True)
def _on_the_stack(_typing: Any, size: Any) -> Any:
    array_type = numba.float64[::1]

    def generate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        array = context.make_array(array_type)(context, builder)
        data = cgutils.alloca_once(builder, context.get_value_type(numba.float64), size=size.literal_value)
        length, stride = (context.get_constant(numba.intp, value) for value in (size.literal_value, 8))
        context.populate_array(array, data=data, shape=[length], strides=[stride], itemsize=stride, meminfo=None)
        return array._getvalue()

    return array_type(size), generate


# An array of floats of a constant size, not cleared, that lasts until the calling function returns.
scratch = cast(Callable[[int], np.ndarray], np.empty if vars(numba.config)["DISABLE_JIT"] else _on_the_stack)


class _FirstCompile(event.Listener):
    def __init__(self, notify: Callable[[bool], None]) -> None:
        self._pending = [notify]

    def on_start(self, started: event.Event) -> None:
        if self._pending:
            self._pending.pop()(started.data["dispatcher"].stats.cache_path is not None)

    def on_end(self, _event: event.Event) -> None:
        pass


@contextmanager
def on_first_compile(notify: Callable[[bool], None]) -> Iterator[None]:
    """Call `notify` once if a kernel has to be compiled. It is told whether a cache will keep the result."""
    with event.install_listener("numba:compile", _FirstCompile(notify)):
        yield
