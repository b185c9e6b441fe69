from dpviz.lessons.parts import percent


def test_a_private_pick_is_never_called_certain_or_impossible():
    assert [percent(p) for p in (0.0, 0.004, 0.5, 0.996, 1.0)] == ["<1%", "<1%", "50%", ">99%", ">99%"]
