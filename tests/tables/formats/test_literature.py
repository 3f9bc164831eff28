"""The forms in which cell formation and scheduling problems are published, with made-up numbers."""

import pytest

MATRIX = "1: 1 > 3; 2: 2 > 3; 3: 1; 4: 2"


@pytest.mark.parametrize(
    "text",
    [
        "3 4\n1 1 3\n2 2 4\n3 1 2",
        "# Someone (1990)\n# m = 3 p = 4\n# machine1 part1, part2 ...\n\n3 4\r\n1\t1\t3 \r\n2\t2\t4\r\n3\t1\t2\r\n",
        "3 4\n1: 1, 3\n2: 2, 4\n3: 1, 2",
        "1 0 1 0\n0 1 0 1\n1 1 0 0",
        "1,0,1,0\n0,1,0,1\n1,1,0,0",
        "1;0;1;0\n0;1;0;1\n1;1;0;0",
        "3 4\n1 0 1 0\n0 1 0 1\n1 1 0 0",
        "3\n4\n1 0 1 0\n0 1 0 1\n1 1 0 0",
        "1010\n0101\n1100",
        "[[1, 0, 1, 0],\n [0, 1, 0, 1],\n [1, 1, 0, 0]]",
        "By=A, {a}\n@article{a, \\\nMachines=3\nParts=4\nMatrix=\\\n1 0 1 0 \\\n0 1 0 1 \\\n1 1 0 0",
        "# rows are parts\n1 0 1\n0 1 1\n1 0 0\n0 1 0",
        "M1 M2 M3\n1 0 1\n0 1 1\n1 0 0\n0 1 0",
        {"Sheet1": [[1, 0, 1, 0], [0, 1, 0, 1], [1, 1, 0, 0]]},
    ],
)
def test_each_form_of_a_matrix_gives_the_same_routes(read, text):
    assert read(text).plant == MATRIX


def test_a_matrix_with_more_rows_than_columns_is_asked_about(asked):
    assert asked("1 0 1\n0 1 1\n1 0 0\n0 1 0")["--matrix-rows parts"].plant == MATRIX


@pytest.mark.parametrize("name", ["a.fjs", "a.txt"])
@pytest.mark.parametrize("head", ["2 3 1.33", "2\t3", "2 3 1,33"])
def test_a_flexible_job_shop_has_a_plan_for_each_choice(read, name, head):
    assert read(f"{head}\n2 2 1 4 2 6\n  1 3 5\n1 1 2 7\n\n", name=name).plant == "1: 1 4 > 3 5 | 2 6 > 3 5; 2: 2 7"


@pytest.mark.parametrize(
    "text",
    [
        "# instance\n2 2\n2 5 1 3\n1 4 2 6",
        "Nb of jobs, Nb of Machines, Time seed, Machine seed\n2 2 99 98\nTimes\n5 3\n4 6\nMachines\n2 1\n1 2",
    ],
)
def test_a_job_shop_has_routes_with_times(read, text):
    assert read(text).plant == "1: 2 5 > 1 3; 2: 1 4 > 2 6"


@pytest.mark.parametrize("text", ["2 3\n2 2 1 4 2 6 1 3 5\n1 1 2", "2 3\n1 1 9 4\n1 1 2 7", "3 4\n1 1 3\n2 2 4"])
def test_counts_that_do_not_fit_are_refused(refused, text):
    assert "check its counts" in refused(text, name="a.fjs")
    assert "check its counts" in refused(text)
