#!/usr/bin/env python3
"""Compiles the CUDA kernels to the PTX that the jar carries. It needs pip, but no GPU.

native/cuda/ptx.py           writes the PTX
native/cuda/ptx.py --check   fails unless it is current and assembles without spills
"""

import argparse
import ctypes
import re
import subprocess
import sys
from pathlib import Path

# A driver loads no PTX newer than itself, so older is better; but 12.0 gives new text in each run.
VERSION = "12.2.140"
ARCHITECTURES = ("sm_70", "sm_90")

SOURCE = Path(__file__).resolve().parent
ROOT = SOURCE.parents[1]
PTX = ROOT / "src/main/resources/io/solenoid/internal/cuda/kernels.ptx"
TOOLS = ROOT / "target" / f"cuda-{VERSION}"
NVRTC = TOOLS / "nvidia/cuda_nvrtc/lib"
PTXAS = TOOLS / "nvidia/cuda_nvcc/bin/ptxas"


def install_compiler() -> None:
    if not (PTXAS.exists() and NVRTC.exists()):
        packages = [f"nvidia-cuda-{name}-cu12=={VERSION}" for name in ("nvrtc", "nvcc")]
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--upgrade"]
        subprocess.run([*pip, "--target", str(TOOLS), *packages], check=True)


def strings(texts: list[str]) -> ctypes.Array[ctypes.c_char_p]:
    return (ctypes.c_char_p * len(texts))(*(text.encode() for text in texts))


def constants_for(source: str) -> str:
    """The shared constants, without those that would only add unused globals to the PTX."""
    header = subprocess.check_output([SOURCE.parent / "constants"], text=True)
    words = set(re.findall(r"\w+", source))
    return re.sub(r"constexpr .* (\w+) = .*", lambda line: line[0] * (line[1] in words), header)


def compile_ptx() -> str:
    ctypes.CDLL(str(next(NVRTC.glob("libnvrtc-builtins.so.*"))))
    nvrtc = ctypes.CDLL(str(NVRTC / "libnvrtc.so.12"))
    program = ctypes.c_void_p()

    def result(kind: str) -> str:
        size = ctypes.c_size_t()
        nvrtc[f"nvrtcGet{kind}Size"](program, ctypes.byref(size))
        text = ctypes.create_string_buffer(size.value)
        nvrtc[f"nvrtcGet{kind}"](program, text)
        return text.value.decode()

    # Headers go in by name, so that no path reaches the result.
    headers = {f"cuda/{path.name}": path.read_text() for path in sorted(SOURCE.glob("*.cuh"))}
    headers["generated/constants.h"] = constants_for("".join(headers.values()))
    options = [
        "--gpu-architecture=compute_70",
        "--std=c++17",
        "--device-as-default-execution-space",
    ]
    failed = nvrtc.nvrtcCreateProgram(
        ctypes.byref(program),
        (SOURCE / "kernels.cu").read_bytes(),
        b"kernels.cu",
        len(headers),
        strings(list(headers.values())),
        strings(list(headers)),
    ) or nvrtc.nvrtcCompileProgram(program, len(options), strings(options))
    if failed or result("ProgramLog").strip():
        sys.exit(result("ProgramLog") or f"NVRTC failed with code {failed}.")
    return result("PTX")


def check_assembly(architecture: str) -> None:
    command = [
        str(PTXAS),
        "--verbose",
        f"--gpu-name={architecture}",
        "-o",
        str(TOOLS / "out.cubin"),
    ]
    run = subprocess.run([*command, str(PTX)], capture_output=True, text=True, check=False)
    # A stack frame is local memory too: an array that did not fit in registers.
    local = re.findall(r"(\d+) bytes (?:stack frame|spill stores|spill loads)", run.stderr)
    if run.returncode != 0 or not local or any(int(size) for size in local):
        sys.exit(f"{run.stderr}ptxas failed or used local memory for {architecture}.")
    registers = [int(count) for count in re.findall(r"Used (\d+) registers", run.stderr)]
    print(f"{architecture}: {len(registers)} kernels, no spills, up to {max(registers)} registers")


def main() -> None:
    parser = argparse.ArgumentParser(description="Compiles the CUDA kernels to PTX.")
    parser.add_argument("--check", action="store_true", help="verify the PTX; write nothing")
    checking = parser.parse_args().check
    install_compiler()
    ptx = compile_ptx()
    if not checking:
        PTX.write_text(ptx)
    elif PTX.read_text() != ptx:
        sys.exit(f"{PTX.relative_to(ROOT)} is out of date. Run native/cuda/ptx.py.")
    for architecture in ARCHITECTURES:
        check_assembly(architecture)


if __name__ == "__main__":
    main()
