"""What a user is told about a wrong call, a damaged export or a TensorFlow that does not fit."""

import hashlib
import json
import shutil
import subprocess
import sys

import numpy as np
import pytest
import solenoid


@pytest.fixture
def copy(cases, tmp_path):
    return shutil.copytree(cases / "wake", tmp_path / "export")


def change_manifest(folder, change):
    manifest = json.loads((folder / "solenoid.json").read_text())
    change(manifest)
    (folder / "solenoid.json").write_text(json.dumps(manifest))


def replace_kernels(folder, contents):
    (folder / "kernels.so").write_bytes(contents)
    checksum = hashlib.sha256(contents).hexdigest()
    change_manifest(folder, lambda manifest: manifest["sha256"].update({"kernels.so": checksum}))


def failure_of(program):
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=False
    )
    assert done.returncode == 1
    return done.stderr.splitlines()[-1]


def test_a_wrong_call_names_its_remedy(cases):
    step = solenoid.load(cases / "wake")
    state = step.start(2)
    with pytest.raises(TypeError, match="no input 'viscosity'.*constants.re"):
        step(state, viscosity=1)
    with pytest.raises(TypeError, match="the same input"):
        step(state, Re=50, re=60)
    with pytest.raises(ValueError, match=r"field u has shape \(2, 25, 12\).*\(2, 12, 25\)"):
        step(state | {"u": np.zeros((2, 25, 12))})
    with pytest.raises(ValueError, match=r"input constants.re has shape \(3,\)"):
        step(state, Re=[10, 20, 30])
    with pytest.raises(ValueError, match="Begin with start"):
        step({"u": state["u"]})


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda folder: (folder / "solenoid.json").unlink(), "solenoid.json: No such file"),
        (lambda folder: (folder / "solenoid.json").write_text("[1"), "is no export's manifest"),
        (lambda folder: (folder / "kernels.so").unlink(), "kernels.so: No such file"),
        (lambda folder: (folder / "saved_model.pb").write_bytes(b""), "model.pb: is damaged"),
        (lambda folder: change_manifest(folder, lambda m: m.update(version=2)), "a newer one"),
        (lambda folder: change_manifest(folder, lambda m: m.pop("state")), "'state' is missing"),
        (lambda folder: replace_kernels(folder, b"other"), "a process can hold only one"),
    ],
)
def test_a_damaged_export_is_refused(cases, copy, damage, message):
    solenoid.load(cases / "wake")
    damage(copy)
    with pytest.raises(solenoid.ExportError, match=message):
        solenoid.load(copy)


def test_kernels_that_do_not_load_name_the_versions_that_can(copy):
    replace_kernels(copy, b"no library")
    message = failure_of(f"import solenoid; solenoid.load({str(copy)!r})")
    assert "cannot load the kernels" in message
    assert "TensorFlow 2.16 to 2.22 can" in message


def test_a_missing_tensorflow_names_them_too():
    message = failure_of("import sys; sys.modules['tensorflow'] = None; import solenoid")
    assert "TensorFlow 2.16 to 2.22" in message
