# Renders glossy objects with Cycles, interreflection included, in the layout of the DiLiGenT benchmark:
#   blender -b -P cycles.py -- FOLDER
import math
import sys
from pathlib import Path

import bpy
from mathutils import Vector

WHITE = (1, 1, 1)


def ring(count, elevation):
    reach, rise = math.cos(math.radians(elevation)), math.sin(math.radians(elevation))
    angles = [2 * math.pi * i / count for i in range(count)]
    return [((reach * math.sin(a), reach * math.cos(a), rise), WHITE) for a in angles]


def panel():
    """Twelve columns of eight bluish lamps around the camera, of very different strengths."""
    for side, strength in ((-1, 1.7), (1, 0.94)):
        for column in range(6):
            for row in range(8):
                direction = Vector((side * (0.05 + 0.142 * column), 0.138 * row - 0.48, 1)).normalized()
                yield direction, [strength * direction.z**4 * tint for tint in (1, 1.22, 1.7)]


PANEL = list(panel())
# Each set's shape, roughness, metalness, colour and lamps.
SETS = {
    'ball96': ('ball', 0.15, 0, (0.4, 0.3, 0.2), PANEL),
    'relief8': ('relief', 0.45, 0, (0.5, 0.35, 0.25), ring(8, 45)),
    'relief4': ('relief', 0.45, 0, (0.5, 0.35, 0.25), ring(4, 45)),
    'monkey48': ('monkey', 0.5, 0.6, (0.5, 0.4, 0.2), PANEL[::4] + PANEL[3::4]),
    'monkey4': ('monkey', 0.35, 0, (0.3, 0.45, 0.3), ring(4, 55)),
}


def start_scene(width):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.render.engine = 'CYCLES'
    scene.cycles.samples = 24
    scene.cycles.max_bounces = 4
    scene.cycles.use_denoising = False
    scene.cycles.pixel_filter_type = 'BOX'
    scene.render.use_persistent_data = True
    scene.render.dither_intensity = 0
    scene.render.resolution_x = scene.render.resolution_y = 96
    scene.render.image_settings.color_depth = '16'
    scene.render.image_settings.color_mode = 'RGB'
    scene.view_settings.view_transform = 'Raw'
    bpy.ops.object.camera_add(location=(0, 0, 10))
    scene.camera = bpy.context.object
    scene.camera.data.type = 'ORTHO'
    scene.camera.data.ortho_scale = width


def add_shape(shape, material):
    if shape == 'ball':
        bpy.ops.mesh.primitive_uv_sphere_add(segments=96, ring_count=48)
    else:
        bpy.ops.mesh.primitive_monkey_add(rotation=(-math.pi / 2, 0, 0))
        bpy.context.object.modifiers.new('smooth', 'SUBSURF').render_levels = 2
    bpy.ops.object.shade_smooth()
    bpy.context.object.data.materials.append(material)
    if shape == 'relief':
        bpy.context.object.scale = (1, 0.5, 1)
        bpy.ops.mesh.primitive_plane_add(size=5, location=(0, 0, -0.05))
        bpy.context.object.data.materials.append(material)


def render(path):
    bpy.context.scene.render.filepath = str(path)
    bpy.ops.render.render(write_still=True)


def render_photos(folder, lamps):
    bpy.ops.object.light_add(type='SUN')
    sun = bpy.context.object
    sun.data.angle = 0.02
    sun.rotation_mode = 'QUATERNION'
    names = [f'{i + 1:03}.png' for i in range(len(lamps))]
    for name, (direction, color) in zip(names, lamps):
        sun.rotation_quaternion = Vector(direction).to_track_quat('Z', 'Y')
        sun.data.color = [value / max(color) for value in color]
        sun.data.energy = max(color) * (2.5 if color == WHITE else 1.2)
        render(folder / name)
    (folder / 'filenames.txt').write_text('\n'.join(names))
    for name, rows in zip(('light_directions.txt', 'light_intensities.txt'), zip(*lamps)):
        (folder / name).write_text('\n'.join('%.4f %.4f %.4f' % tuple(row) for row in rows))


def render_truth(folder, tree):
    emission = tree.nodes.new('ShaderNodeEmission')
    tree.links.new(emission.outputs[0], tree.nodes['Material Output'].inputs[0])
    render(folder / 'mask.png')
    encode = tree.nodes.new('ShaderNodeVectorMath')
    encode.operation = 'MULTIPLY_ADD'
    encode.inputs[1].default_value = encode.inputs[2].default_value = (0.5, 0.5, 0.5)
    tree.links.new(tree.nodes.new('ShaderNodeNewGeometry').outputs['Normal'], encode.inputs[0])
    tree.links.new(encode.outputs[0], emission.inputs[0])
    render(folder / 'Normal_gt.png')


for name, (shape, roughness, metallic, color, lamps) in SETS.items():
    start_scene(2.2 if shape == 'ball' else 2.9)
    material = bpy.data.materials.new(name)
    material.use_nodes = True
    inputs = material.node_tree.nodes['Principled BSDF'].inputs
    inputs['Roughness'].default_value = roughness
    inputs['Metallic'].default_value = metallic
    inputs['Base Color'].default_value = (*color, 1)
    add_shape(shape, material)
    folder = Path(sys.argv[-1]).resolve() / name
    render_photos(folder, lamps)
    render_truth(folder, material.node_tree)
