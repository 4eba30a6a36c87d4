from configurator.services.data import problems
from configurator.tables.problems.files import problem_zip
from tests.api import faults


def test_a_group_is_made_changed_and_deleted(api, group):
    first, second, third, _ = api.listed("shoppers/")
    made = api.post("groups/", name="Pair", members=[first, second], settings={"max_views": 2})
    path = f"groups/{made['id']}/"
    assert (made["members"], made["settings"], made["catalog"]) == ([first, second], {"max_views": 2}, group.catalog_id)
    assert api.listed(path + "friendships/", "friend") == [second, first]

    assert api.post(path + "add-members/", 200, members=[third])["members"] == [first, second, third]
    assert api.post(path + "remove-members/", 200, members=[first])["members"] == [second, third]
    assert api.listed(f"groups/?shopper={first}") == [group.pk]
    assert api.listed(f"shoppers/?group={made['id']}") == [second, third]
    assert api.patch(path, settings={"social_weight": 1})["settings"] == {"social_weight": 1}
    api.delete(path)
    assert api.listed("groups/") == [group.pk]


def test_suggested_circles_become_groups_once(api, group):
    everyone = api.listed("shoppers/")
    assert api.get("groups/suggestions/")["results"] == []
    api.delete(f"groups/{group.pk}/")
    (circle,) = api.get("groups/suggestions/?size=4")["results"]
    assert (sorted(circle["members"]), circle["friendships"]) == (everyone, 4)

    first, again = (api.post("groups/accept-suggestions/", circles=[circle["members"]]) for _ in range(2))

    assert first == again
    assert first["results"][0]["members"] == circle["members"]


def test_a_problem_leaves_and_comes_back_the_same(api, group):
    exported = api.download(f"groups/{group.pk}/problem.zip")
    loaded, again = (api.upload("problems/", 201, "copy.zip", exported) for _ in range(2))
    assert (loaded["created"], again) == (True, loaded | {"created": False})
    assert api.download(f"groups/{loaded['group']}/problem.zip") == exported == problem_zip(problems.export(group))


def test_a_bad_problem_is_placed_and_stores_nothing(api):
    answer = api.upload("problems/", 400, "notes.zip", b"not a zip")
    assert set(faults(answer)) == {("bad_file", "file")}
    assert api.listed("groups/") == api.listed("catalogs/") == []
