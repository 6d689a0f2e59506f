# `./run old-versions`: the wheel, tested beside old releases of what it uses. `./run` reads this file.

colab_pins=(traitlets==5.7.1 ipywidgets==7.7.1 ipykernel==6.17.1 ipython==7.34.0)
# Where other packages are used. The Windows tests run all the rest on the oldest NumPy.
uses_jupyter=(tests/explorer tests/course/test_notebooks.py tests/display/test_static.py)
uses_others=(tests/{display,testing,meshes} tests/test_docs.py)

# The lowest release that pyproject.toml allows of each package that users install.
lowest_pins() {
  python - "$root/pyproject.toml" <<'END'
import pathlib, sys, tomllib

project = tomllib.loads(pathlib.Path(sys.argv[1]).read_text())["project"]
wanted = sum(project["optional-dependencies"].values(), project["dependencies"])
print(*(each.replace(">=", "==") for each in wanted if not each.startswith("stencillab")), sep="\n")
END
}

# test_beside NAME EXTRAS PINS...
test_beside() {
  local clean=$build/old/$1
  say "Testing with ${*:3}"
  python -m venv --clear --without-pip "$clean"
  python -m pip --disable-pip-version-check --quiet --python "$clean" install --no-compile \
    "$(echo "$build"/old/*.whl)[$2]" "${@:3}" nbclient nbconvert pytest-timeout trimesh wgpu
  PATH=$clean/bin:$PATH "$clean/bin/python" -m pytest "${pytest_arguments[@]}"
}

# [colab|lowest] [PYTEST ARGUMENTS]
run_old_versions() {
  local kind kinds=(colab lowest) pins
  [[ ${1:-} != colab && ${1:-} != lowest ]] || { kinds=("$1") && shift; }
  set_up libglm-dev
  install_stencillab
  cd "$root"
  rm -f "$build"/old/*.whl
  alone python -m pip --disable-pip-version-check --quiet wheel --no-build-isolation --no-deps \
    --config-settings build-dir="$build/release" --wheel-dir "$build/old" "$root"
  for kind in "${kinds[@]}"; do
    pytest_arguments=("$@")
    (($#)) || pytest_arguments=(--without-drivers "${uses_jupyter[@]}")
    if [[ $kind == colab ]]; then
      test_beside colab explorer,images,plots,testing "${colab_pins[@]}"
    else
      (($#)) || pytest_arguments+=("${uses_others[@]}")
      mapfile -t pins < <(lowest_pins)
      test_beside lowest all "${pins[@]}"
    fi
  done
}
