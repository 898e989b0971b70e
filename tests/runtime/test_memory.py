import pytest

from nx_direach.runtime.memory import container_limits


@pytest.mark.parametrize(
    ("files", "limits"),
    [
        ({}, []),
        ({"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"}, []),
        (
            {
                "proc/self/cgroup": "0::/pod/box\n",
                "sys/fs/cgroup/pod/box/memory.max": "900\n",
                "sys/fs/cgroup/pod/memory.max": "500\n",
            },
            [900, 500],
        ),
        (
            {
                "proc/self/cgroup": "3:cpu:/box\n2:memory:/hidden/box\n",
                "sys/fs/cgroup/memory/memory.limit_in_bytes": "700\n",
            },
            [700],
        ),
    ],
)
def test_container_limits_of_both_cgroup_versions(tmp_path, files, limits):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(container_limits(tmp_path)) == limits
