"""llama.cpp generates from a small model with random weights, and its logits must be those of its CPU back end."""

import json
import sys

from lib.llama.generate import TOLERANCE
from lib.llama.model import Dimensions, write_model
from lib.llama.package import WEIGHT_TYPES, quantize
from support import DriverTest

SMALL = Dimensions(layers=2, width=256, hidden_width=768, heads=4, key_value_heads=2, vocabulary=512)


class LlamaTest(DriverTest):
    def setUp(self):
        super().setUp()
        self.model = self.folder / "model.gguf"
        write_model(self.model, SMALL)

    def generate(self, model, *options, **variables):
        command = [sys.executable, "-m", "lib.llama.generate", model, "--prompt", "70", "--generate", "4", *options]
        return json.loads(self.run_program(*command, **variables).stdout)

    def check(self, weight_type, **variables):
        with self.subTest(weight_type, **variables):
            model = quantize(self.model, weight_type)
            self.generate(model, "--cpu", "--save", "logits")
            self.trace_work()
            answer = self.generate(model, "--compare", "logits", **variables)
            self.assert_scoria_did("dispatch")
            self.assertLess(answer["error"], TOLERANCE)

    def test_each_type_of_weights(self):
        for weight_type in WEIGHT_TYPES:
            self.check(weight_type)

    def test_with_llvm_from_the_start(self):
        # So small a model would otherwise never leave the lower tiers.
        self.check("Q4_K", SCORIA_TIER="llvm")

    def test_without_cooperative_matrices(self):
        self.check("Q4_0", GGML_VK_DISABLE_COOPMAT="1", GGML_VK_DISABLE_COOPMAT2="1")

    def test_each_subgroup_size(self):
        # Without NV_cooperative_matrix2 it takes the first shape that is listed, which must suit the subgroup.
        for size in ["8", "16", "32"]:
            self.check("F16", SCORIA_SUBGROUP_SIZE=size, GGML_VK_DISABLE_COOPMAT2="1")

    def test_other_weights_give_other_logits(self):
        self.generate(self.model, "--cpu", "--save", "logits")
        write_model(self.model, SMALL, seed=2)
        self.assertGreater(self.generate(self.model, "--cpu", "--compare", "logits")["error"], 1)
