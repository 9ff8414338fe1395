"""The layers of src/: what each may include."""

import re
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2] / "src"
LAYERS = ("api wsi exec raster compute transfer routine spirv texture jit interp ir format observe base").split()


def sources(layer):
    return sorted(path for path in (SOURCE / layer).rglob("*") if path.suffix in {".h", ".cpp", ".inc"})


def includes(path):
    return re.findall(r'^#include ["<](.*?)[">]', path.read_text(), re.MULTILINE)


class IncludeOrderTest(unittest.TestCase):
    def test_every_folder_is_a_layer(self):
        self.assertEqual({path.name for path in SOURCE.iterdir() if path.is_dir()}, set(LAYERS))

    def test_includes_point_down(self):
        upward = [f"{path.relative_to(SOURCE)} includes {name}"
                  for depth, layer in enumerate(LAYERS) for path in sources(layer) for name in includes(path)
                  if name.split("/")[0] in LAYERS[:depth] or name.startswith("..")]
        self.assertEqual(upward, [])

    def test_only_the_jit_includes_llvm(self):
        users = {layer for layer in LAYERS for path in sources(layer) for name in includes(path)
                 if name.startswith("llvm")}
        self.assertLessEqual(users, {"jit"})

    def test_handles_and_extension_chains_stay_in_the_top_layers(self):
        api_word = re.compile(r"\b(pNext|Vk(Instance|PhysicalDevice|Device|Queue|CommandBuffer|Buffer|BufferView|Image|"
                              r"ImageView|Sampler|Pipeline|PipelineLayout|DescriptorSet|Fence|Semaphore|QueryPool))\b")
        found = [f"{path.relative_to(SOURCE)} uses {word[0]}" for layer in LAYERS[2:] for path in sources(layer)
                 if (word := api_word.search(re.sub(r'//.*|".*"', "", path.read_text())))]
        self.assertEqual(found, [])
