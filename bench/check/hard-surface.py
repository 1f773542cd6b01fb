"""Bakes bevelled hard-surface shapes onto coarse meshes, unwrapped and baked by Blender.

blender -b --factory-startup --python hard-surface.py -- FOLDER SEED

Writes NAME.glb and NAME.png for each. Most low meshes have smooth normals, so their maps are mainly
wide gradients that cancel those normals, and are not height fields.
"""
import math
import random
import sys

import bpy
import numpy

numpy.bool = bool  # Blender 3.4's glTF exporter predates numpy 1.24

folder, seed = sys.argv[sys.argv.index("--") + 1 :]
random.seed(int(seed))
add = bpy.ops.mesh
SHAPES = {
    "box": lambda: add.primitive_cube_add(),
    "cylinder": lambda: add.primitive_cylinder_add(vertices=random.choice([8, 12])),
    "monkey": lambda: add.primitive_monkey_add(),
}
# The shape, its low mesh's normals and edges, and how that is unwrapped.
CASES = [
    ("box", "smooth", "sharp", "net"),
    ("box", "smooth", "sharp", "islands"),
    ("box", "smooth", "sharp", "turned"),
    ("box", "smooth", "chamfered", "net"),
    ("box", "smooth", "chamfered", "islands"),
    ("box", "smooth", "chamfered", "turned"),
    ("box", "flat", "sharp", "islands"),
    ("cylinder", "smooth", "sharp", "net"),
    ("cylinder", "smooth", "chamfered", "islands"),
    ("monkey", "smooth", "sharp", "net"),
]


def modify(mesh, kind, **settings):
    bpy.context.view_layer.objects.active = mesh
    modifier = mesh.modifiers.new(kind, kind)
    for name, value in settings.items():
        setattr(modifier, name, value)
    bpy.ops.object.modifier_apply(modifier=modifier.name)


def make_pair(shape, normals, edges):
    SHAPES[shape]()
    low = bpy.context.object
    low.scale = [1, random.choice([1, 0.7]), random.choice([1, 0.5, 1.6])]
    bpy.ops.object.transform_apply()
    if normals == "smooth":
        bpy.ops.object.shade_smooth()
    bpy.ops.object.duplicate()
    high = bpy.context.object
    bpy.ops.object.shade_smooth()
    width = random.uniform(0.05, 0.2)
    if shape == "monkey":
        modify(high, "SUBSURF", levels=2)
    else:
        high.data.use_auto_smooth = True
        modify(high, "BEVEL", width=width, segments=6, harden_normals=True)
    if edges == "chamfered":
        modify(low, "BEVEL", width=0.6 * width, segments=1)
    modify(low, "TRIANGULATE")
    high.select_set(False)
    low.select_set(True)
    return low, high


def unwrap(low, layout):
    if layout == "net":
        return
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.uv.smart_project(island_margin=0.04)
    bpy.ops.object.mode_set(mode="OBJECT")
    if layout == "turned":
        angle = random.uniform(0.2, 1.3)
        cos, sin = math.cos(angle), math.sin(angle)
        for corner in low.data.uv_layers.active.data:
            u, v = [(value - 0.5) / (cos + sin) for value in corner.uv]
            corner.uv = (0.5 + cos * u - sin * v, 0.5 + sin * u + cos * v)


for shape, normals, edges, layout in CASES:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    low, high = make_pair(shape, normals, edges)
    unwrap(low, layout)
    path = f"{folder}/{shape}-{normals}-{edges}-{layout}"
    bpy.ops.export_scene.gltf(filepath=f"{path}.glb", use_selection=True)

    size = random.choice([256, 512, 512])
    image = bpy.data.images.new("normal", size, size, is_data=True)
    material = bpy.data.materials.new("bake")
    material.use_nodes = True
    node = material.node_tree.nodes.new("ShaderNodeTexImage")
    node.image = image
    material.node_tree.nodes.active = node
    low.data.materials.append(material)
    bpy.context.scene.render.engine = "CYCLES"
    bpy.context.scene.cycles.samples = 1
    bpy.context.scene.cycles.use_denoising = False
    high.select_set(True)
    margin = random.choice([4, 16])
    bpy.ops.object.bake(
        type="NORMAL", use_selected_to_active=True, cage_extrusion=0.1, margin=margin, margin_type="EXTEND"
    )
    image.filepath_raw = f"{path}.png"
    image.file_format = "PNG"
    image.save()
