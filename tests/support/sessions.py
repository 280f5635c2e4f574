"""Writes ZynAddSubFX's sessions and scales."""


def leaf(name, value):
    if isinstance(value, str):
        return f'<string name="{name}">{value}</string>\n'
    if isinstance(value, bool):
        return f'<par_bool name="{name}" value="{"yes" if value else "no"}"/>\n'
    return f'<{"par_real" if isinstance(value, float) else "par"} name="{name}" value="{value}"/>\n'


def block(tag, *blocks, at=None, **values):
    opening = tag if at is None else f'{tag} id="{at}"'
    return f"<{opening}>\n{''.join(leaf(*each) for each in values.items())}{''.join(blocks)}</{tag}>\n"


def document(*blocks):
    return ('<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE ZynAddSubFX-data>\n'
            '<ZynAddSubFX-data version-major="3" version-minor="0" version-revision="6">\n'
            f"{''.join(blocks)}</ZynAddSubFX-data>\n")


def session(*blocks, **values):
    return document(block("MASTER", *blocks, **{"volume": 96, **values}))


def sine(kit_mode=0, **item):
    """An instrument whose level is in proportion to velocity."""
    engine = block("ADD_SYNTH_PARAMETERS", block("VOICE", at=0, enabled=True))
    kit = block("INSTRUMENT_KIT", block("INSTRUMENT_KIT_ITEM", engine, at=0, add_enabled=True, **item),
                kit_mode=kit_mode)
    return block("INSTRUMENT", kit)


def part(*blocks, at=0, instrument=None, **values):
    return block("PART", instrument or sine(), *blocks, at=at, **{"enabled": True, "volume": 96, **values})


def effect(kind, *values):
    numbers = [block("par_no", at=i, par=value) for i, value in enumerate(values)]
    return block("EFFECT", block("EFFECT_PARAMETERS", *numbers), type=kind)


def sends(*slots):
    """Each slot is an effect, the levels from the parts, and those to later slots."""
    return block("SYSTEM_EFFECTS", *(
        block("SYSTEM_EFFECT", sound, *(block("VOLUME", at=at, vol=level) for at, level in inputs.items()),
              *(block("SENDTO", at=at, send_vol=level) for at, level in outputs.items()), at=i)
        for i, (sound, inputs, outputs) in enumerate(slots)))


def inserts(*slots):
    """Each slot is an effect and its part: -1 for none, or -2 for the master."""
    return block("INSERTION_EFFECTS", *(block("INSERTION_EFFECT", sound, at=i, part=place)
                                        for i, (sound, place) in enumerate(slots)))


def scale(ratios=(1.1, 1.3, 1.45, 1.7, (21, 10)), keys=(), shift=0, first=0, last=127, middle=60, **values):
    degrees = [block("DEGREE", at=i, cents=ratio) if isinstance(ratio, float)
               else block("DEGREE", at=i, numerator=ratio[0], denominator=ratio[1])
               for i, ratio in enumerate(ratios)]
    mapping = block("KEYBOARD_MAPPING", *(block("KEYMAP", at=i, degree=key) for i, key in enumerate(keys)),
                    map_size=len(keys), mapping_enabled=int(bool(keys)))
    layout = block("SCALE", block("OCTAVE", *degrees, octave_size=len(ratios)), mapping,
                   scale_shift=64 + shift, first_key=first, last_key=last, middle_note=middle)
    return block("MICROTONAL", layout, **{"enabled": True, "a_note": 69, "a_freq": 440.0, **values})
