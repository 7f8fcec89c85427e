import copy
import re

import numpy as np
import pytest
from bcf.bcfxml import load


def topics(folder):
    with load(folder / "issues.bcf") as document:
        assert document.version.version_id == "2.1"
        return {
            guid: (handler.topic, next(iter(handler.viewpoints.values())).visualization_info)
            for guid, handler in document.topics.items()
        }


def joint_ids(topic):
    return re.findall(r"(?:^|Also: |, )(J-[0-9A-F]{10}(?:-\d+)?)", topic.description, re.MULTILINE)


def test_each_failing_or_unchecked_joint_is_in_one_topic_with_its_members(house, written):
    joints = {joint.id: joint for joint in house.results.joints}
    listed = []
    for topic, view in topics(written(house)).values():
        listed += joint_ids(topic)
        selected = {component.ifc_guid for component in view.components.selection.component}
        assert selected == {guid for key in joint_ids(topic) for guid in (joints[key].host, joints[key].supported)}
    assert listed
    assert sorted(listed) == sorted(key for key, joint in joints.items() if joint.status in ("fail", "not_checked"))


def test_the_camera_looks_at_the_joint_in_metres(house, written):
    points = {joint.id: np.array(joint.point_mm) / 1000 for joint in house.results.joints}
    for topic, view in topics(written(house)).values():
        camera = view.perspective_camera
        eye, ahead, up = (
            np.array([v.x, v.y, v.z])
            for v in (camera.camera_view_point, camera.camera_direction, camera.camera_up_vector)
        )
        sight = points[joint_ids(topic)[0]] - eye
        assert 1 < np.linalg.norm(sight) < 5
        assert sight / np.linalg.norm(sight) == pytest.approx(ahead, abs=1e-3)
        assert (ahead @ up, up[2] > 0) == (pytest.approx(0, abs=1e-5), True)


def test_topic_ids_outlive_a_revision_and_differ_between_projects(house, written):
    before = topics(written(house))
    revised = copy.deepcopy(house)
    revised.results.model = "house rev B.ifc"
    for joint in revised.results.joints:
        joint.host_name, joint.utilisation = "renamed", joint.utilisation and 1 / joint.utilisation
    assert topics(written(revised)).keys() == before.keys()
    revised.building.project_guid = "another"
    assert not topics(written(revised)).keys() & before.keys()


def test_names_stay_text_and_marks_show(hostile, written):
    found = [topic for topic, _ in topics(written(hostile)).values()]
    assert any("<script>alert(1)</script>" in topic.description for topic in found)
    assert all({"proposed", "grade assumed"} <= set(topic.labels) for topic in found)
