"""The commands that the driver offers, against Khronos's registry. It shares no code with the generator.

The registry is the distribution's, or the one that SCORIA_TEST_REGISTRY names. What is newer than it goes unchecked."""

import json
import os
import re
import unittest
from ctypes import CDLL, CFUNCTYPE, Structure, byref, c_char, c_char_p, c_int, c_uint32, c_void_p, cast, pointer
from xml.etree import ElementTree

from lib.drivers import find_driver

REGISTRY = ElementTree.parse(os.environ.get("SCORIA_TEST_REGISTRY", "/usr/share/vulkan/registry/vk.xml")).getroot()
MANIFEST = find_driver(os.environ.get("SCORIA_TEST_DRIVER", "scoria")).manifest
LIBRARY = CDLL(str(MANIFEST.parent / json.loads(MANIFEST.read_text())["ICD"]["library_path"]))
LookUp = CFUNCTYPE(c_void_p, c_void_p, c_char_p)
instance_address = LookUp(("vk_icdGetInstanceProcAddr", LIBRARY))
physical_device_address = LookUp(("vk_icdGetPhysicalDeviceProcAddr", LIBRARY))


def first_parameters():
    commands = REGISTRY.findall("commands/command")
    types = {each.findtext("proto/name"): each.findtext("param/type") for each in commands if not each.get("alias")}
    return types | {each.get("name"): types[each.get("alias")] for each in commands if each.get("alias")}


def sections():
    """For each list of commands: its version or extension, its further conditions, and the names."""
    owners = [(f"VK_VERSION_{each.get('number').replace('.', '_')}", each) for each in REGISTRY.findall("feature")
              if "vulkan" in each.get("api").split(",")]
    owners += [(each.get("name"), each) for each in REGISTRY.findall("extensions/extension")]
    return [(name, [require.get(key) for key in ["depends", "feature", "extension"] if require.get(key)], commands)
            for name, owner in owners for require in owner.findall("require") if require.get("api") != "vulkansc"
            if (commands := {command.get("name") for command in require.findall("command")})]


FIRST_PARAMETERS = first_parameters()
SECTIONS = sections()
OF_DEVICE = {name for name, first in FIRST_PARAMETERS.items() if first in {"VkDevice", "VkQueue", "VkCommandBuffer"}}
OF_PHYSICAL_DEVICE = {name for name, first in FIRST_PARAMETERS.items() if first == "VkPhysicalDevice"}
OF_INSTANCE = {name for name, first in FIRST_PARAMETERS.items() if first == "VkInstance"}
GLOBAL = {"vkCreateInstance", "vkEnumerateInstanceExtensionProperties", "vkEnumerateInstanceLayerProperties",
          "vkEnumerateInstanceVersion"}
KNOWN_EXTENSIONS = {each.get("name") for each in REGISTRY.iter("extension") if each.get("supported") != "disabled"}


def versions_up_to(minor):
    return {f"VK_VERSION_1_{each}" for each in range(minor + 1)}


def required_by(enabled):
    def holds(condition):
        truths = re.sub(r"[\w:]+", lambda name: str(name[0] in enabled), condition)
        return eval(truths.replace("+", " and ").replace(",", " or "))

    return {name for owner, conditions, commands in SECTIONS if owner in enabled and all(map(holds, conditions))
            for name in commands}


def allowed_by(enabled):
    """A command that needs two extensions may come with either: releases of the registry list it under either."""
    extensions = {name for name in enabled if "VERSION" not in name}
    return {name for owner, conditions, commands in SECTIONS
            if owner in enabled or extensions.intersection(re.findall(r"\w+", " ".join(conditions)))
            for name in commands}


def offered(look_up, handle):
    return {name for name in FIRST_PARAMETERS if look_up(handle, name.encode())}


def call(instance, name, *arguments):
    return CFUNCTYPE(c_int, *[c_void_p] * len(arguments))(instance_address(instance, name.encode()))(*arguments)


def structure(*members):
    """A C structure of these values, in order."""
    fields = [(f"member{index}", type(member)) for index, member in enumerate(members)]
    return pointer(type("Info", (Structure,), {"_fields_": fields})(*members))


def name_list(names):
    return c_uint32(len(names)), cast((c_char_p * len(names))(*map(str.encode, names)), c_void_p)


def extensions(instance, command, *arguments):
    class Properties(Structure):
        _fields_ = [("name", c_char * 256), ("revision", c_uint32)]

    listed, count = (Properties * 1000)(), c_uint32(1000)
    call(instance, command, *arguments, None, byref(count), listed)
    return {each.name.decode() for each in listed[:count.value]}


class EntryPointsTest(unittest.TestCase):
    def setUp(self):
        version = c_uint32()
        call(None, "vkEnumerateInstanceVersion", byref(version))
        self.newest_minor = version.value >> 12 & 0x3FF
        self.instance_extensions = extensions(None, "vkEnumerateInstanceExtensionProperties")
        instance, physical_device = self.make_instance(0, [])
        advertised = extensions(instance, "vkEnumerateDeviceExtensionProperties", physical_device)
        self.device_extensions = advertised & KNOWN_EXTENSIONS
        self.newer_extensions = advertised - KNOWN_EXTENSIONS

    def make_instance(self, minor, names):
        zero, null = c_uint32(0), c_void_p()
        application = structure(zero, null, null, zero, null, zero, c_uint32(1 << 22 | minor << 12))
        names = name_list(names)
        instance, physical_device = c_void_p(), c_void_p()
        info = structure(c_uint32(1), null, zero, application, zero, null, *names)
        self.assertEqual(call(None, "vkCreateInstance", info, None, byref(instance)), 0)
        self.addCleanup(call, instance, "vkDestroyInstance", instance, None)
        call(instance, "vkEnumeratePhysicalDevices", instance, byref(c_uint32(1)), byref(physical_device))
        return instance, physical_device

    def offered_by_device(self, instance, physical_device, names):
        zero, null = c_uint32(0), c_void_p()
        names = name_list(names)
        device = c_void_p()
        info = structure(c_uint32(3), null, zero, zero, null, zero, null, *names, null)
        self.assertEqual(call(instance, "vkCreateDevice", physical_device, info, None, byref(device)), 0)
        commands = offered(LookUp(instance_address(instance, b"vkGetDeviceProcAddr")), device)
        call(instance, "vkDestroyDevice", device, None)
        return commands

    def check(self, commands, enabled, level):
        self.assertEqual(required_by(enabled) & level - commands, set(), "missing")
        self.assertEqual(commands - (allowed_by(enabled) & level), set(), "not enabled, or of another level")

    def test_without_an_instance_there_are_only_the_global_commands(self):
        self.assertEqual(offered(instance_address, None), GLOBAL | {"vkGetInstanceProcAddr"})

    def test_with_everything_enabled_each_command_is_found_at_its_level(self):
        enabled = versions_up_to(self.newest_minor) | self.instance_extensions | self.device_extensions
        self.assertGreater(len(required_by(enabled)), 400)
        instance, physical_device = self.make_instance(self.newest_minor, self.instance_extensions)
        # A newer extension may have taken over a command of one that Scoria lacks.
        taken_over = self.offered_by_device(instance, physical_device, self.newer_extensions) - allowed_by(enabled)
        self.check(offered(instance_address, instance) - taken_over, enabled,
                   OF_INSTANCE | OF_PHYSICAL_DEVICE | OF_DEVICE)
        self.check(offered(physical_device_address, instance), enabled, OF_PHYSICAL_DEVICE)
        self.check(self.offered_by_device(instance, physical_device, self.device_extensions), enabled, OF_DEVICE)

    def test_a_device_has_the_commands_of_the_version_that_was_asked_for(self):
        for minor in range(self.newest_minor + 1):
            with self.subTest(minor=minor):
                self.check(self.offered_by_device(*self.make_instance(minor, []), []), versions_up_to(minor), OF_DEVICE)

    def test_a_device_extension_brings_its_own_commands_and_no_others(self):
        handles = self.make_instance(0, [])
        for name in sorted(self.device_extensions):
            with self.subTest(name):
                self.check(self.offered_by_device(*handles, [name]), {"VK_VERSION_1_0", name}, OF_DEVICE)

    def test_an_instance_extension_brings_its_own_commands_and_no_others(self):
        always = versions_up_to(self.newest_minor) | self.device_extensions
        for name in sorted(self.instance_extensions):
            with self.subTest(name):
                instance, _ = self.make_instance(self.newest_minor, [name])
                self.check(offered(instance_address, instance) - OF_DEVICE, always | {name},
                           OF_INSTANCE | OF_PHYSICAL_DEVICE)
