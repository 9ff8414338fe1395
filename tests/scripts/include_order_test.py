"""The layout of src/: what each folder may include and use."""

import re
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2] / "src"
# Highest first. A folder includes only itself and those after it.
LAYERS = """launcher api wsi exec raster rays compute transfer
            compiler/routine compiler/spirv compiler/texture compiler/jit compiler/interp compiler/ir
            format observe runtime platform base""".split()
MOST_FILES_IN_A_FOLDER = 40
# Headers with a ".h" that declare no system call: those of libraries, of intrinsics, and ELF's structures.
LIBRARY_HEADER = r"(vulkan|spirv|spirv-tools|llvm|llvm-c|oneapi|xcb|X11)/.*|(wayland-client|xxhash|elf|\w*intrin)\.h"
# What POSIX and GNU add to the headers of standard C, and so needs no header of its own.
BEYOND_STANDARD_C = (r"\b(clock_get\w+|clockid_t|CLOCK_\w+|nanosleep|posix_\w+|pthread_\w+|secure_getenv|"
                     r"(un)?setenv|putenv|mk[od]?s?temp|realpath|fileno|fdopen|popen|f(un)?lockfile|strdup|"
                     r"sig(action|procmask|set_t)|program_invocation_\w+|__builtin_cpu_\w+)\b")
# All of exec/ that other folders may include.
EXEC_INTERFACE = {f"exec/{name}.h"
                  for name in "command_list engine event executor queue sequence submission timeline".split()}


def sources(layer):
    return sorted(path for path in (SOURCE / layer).rglob("*") if path.suffix in {".h", ".cpp", ".inc", ".def"})


def includes(path):
    return re.findall(r'^#include ["<](.*?)[">]', path.read_text(), re.MULTILINE)


def uses(pattern, layers):
    """Where the code of these layers, without comments and strings, matches."""
    return [f"{path.relative_to(SOURCE)} uses {word[0]}" for layer in layers for path in sources(layer)
            if (word := re.search(pattern, re.sub(r'//.*|".*"', "", path.read_text())))]


class IncludeOrderTest(unittest.TestCase):
    def test_every_source_is_in_a_layer(self):
        self.assertEqual(sorted(path for layer in LAYERS for path in sources(layer)), sources("."))
        self.assertEqual([layer for layer in LAYERS if not sources(layer)], [])

    def test_includes_point_down(self):
        upward = [f"{path.relative_to(SOURCE)} includes {name}"
                  for depth, layer in enumerate(LAYERS) for path in sources(layer) for name in includes(path)
                  if name.startswith(tuple(f"{above}/" for above in LAYERS[:depth] + [".."]))]
        self.assertEqual(upward, [])

    def test_reading_spirv_does_not_depend_on_translating_it(self):
        self.assertEqual([f"{path.name} includes {name}" for path in sources("compiler/spirv/read")
                          for name in includes(path) if name.startswith("compiler/spirv/translate/")], [])

    def test_exec_is_used_only_through_its_interface(self):
        # The interface's own headers count as users, or they would pass on what they include.
        users = set(sources(".")) - set(sources("exec")) | {SOURCE / name for name in EXEC_INTERFACE}
        self.assertEqual([f"{path.relative_to(SOURCE)} includes {name}" for path in sorted(users)
                          for name in includes(path) if name.startswith("exec/") and name not in EXEC_INTERFACE], [])

    def test_only_the_jit_module_includes_llvm(self):
        users = {path for path in sources(".") for name in includes(path) if name.startswith("llvm")}
        self.assertLessEqual(users, set(sources("compiler/jit/module") + sources("compiler/jit/target")))

    def test_only_platform_os_calls_the_operating_system(self):
        system = sources("platform/os")
        found = []
        for path in sources(".") + sorted((SOURCE.parent / "icd").glob("*.cpp")):
            if path in system:
                continue
            text = path.read_text()
            found += [f"{path.name} includes {name}" for name in re.findall(r"^#include <(.*\.h)>", text, re.MULTILINE)
                      if not re.fullmatch(LIBRARY_HEADER, name)]
            found += [f"{path.name} uses {word[0]}"
                      for word in re.finditer(BEYOND_STANDARD_C, re.sub(r'//.*|".*"', "", text))]
            found += [f"{path.name} reads {word}" for word in re.findall(r'"/(?:proc|sys)/.*?"', text)]
        self.assertEqual(found, [])

    def test_system_headers_do_not_leak_out_of_platform_os(self):
        leaking = {f"platform/os/{path.name}" for path in sources("platform/os") if path.suffix == ".h"
                   and any(name.endswith(".h") and not name.startswith(("base/", "platform/"))
                           and not re.fullmatch(LIBRARY_HEADER, name) for name in includes(path))}
        system = sources("platform/os")
        self.assertEqual([f"{path.name} includes {name}" for path in sources(".") for name in includes(path)
                          if name in leaking and (path not in system or path.suffix == ".h")], [])

    def test_only_platform_has_intrinsics(self):
        intrinsic = r"\b(_mm\d*_\w+|__m(128|256|512)\w*|__builtin_(ia32|cpu)_\w+|\w+intrin\.h|arm_neon\.h)"
        self.assertEqual(uses(intrinsic, [layer for layer in LAYERS if layer != "platform"]), [])

    def test_handles_and_extension_chains_stay_in_the_top_layers(self):
        api_word = (r"\b(pNext|Vk(Instance|PhysicalDevice|Device|Queue|CommandBuffer|Buffer|BufferView|Image|"
                    r"ImageView|Sampler|Pipeline|PipelineLayout|DescriptorSet|Fence|Semaphore|QueryPool))\b")
        self.assertEqual(uses(api_word, LAYERS[LAYERS.index("exec"):]), [])

    def test_a_folder_fits_on_a_screen(self):
        folders = {path.parent for path in sources(".")}
        crowded = [str(folder.relative_to(SOURCE)) for folder in folders
                   if sum(path.is_file() for path in folder.iterdir()) > MOST_FILES_IN_A_FOLDER]
        self.assertEqual(crowded, [])
