from hypothesis import given, settings
from hypothesis import strategies as st

from webapp.rules.slots import Diary, Strictness, Terms, open_for_anyone, open_starts, refusals
from webapp.rules.spans import edges_of

STEP = 900
spans = st.lists(st.tuples(st.integers(0, 60), st.integers(1, 12)), max_size=4).map(
    lambda pairs: edges_of((at * STEP, (at + length) * STEP) for at, length in pairs)
)
# Few choices of hours, so that some providers share theirs and some do not.
hours = st.sampled_from([((0, 40 * STEP),), ((STEP, 20 * STEP), (24 * STEP, 70 * STEP)), ()])
diaries = st.builds(Diary, st.just("UTC"), periods=hours, time_off=spans, reservations=spans)
terms = st.builds(
    Terms,
    now=st.just(2 * STEP),
    strictness=st.just(Strictness.PUBLIC),
    duration=st.sampled_from([STEP, 3 * STEP]),
    interval=st.sampled_from([STEP, 2 * STEP]),
    zone=st.just("UTC"),
    buffer_after=st.sampled_from([0, STEP]),
    thin=st.booleans(),
)


@settings(max_examples=100)
@given(terms, st.lists(diaries, max_size=4))
def test_anyones_starts_are_everyones_put_together(terms, diaries):
    span = (0, 64 * STEP)
    together = {start for diary in diaries for start in open_starts(terms, diary, span)}
    assert open_for_anyone(terms, diaries, span) == sorted(together)


@settings(max_examples=100)
@given(terms, st.lists(diaries, max_size=4), st.integers(0, 64))
def test_colleagues_are_each_refused_for_their_own_reason(terms, diaries, step):
    alone = [refusals(terms, [diary], step * STEP)[0] for diary in diaries]
    assert refusals(terms, diaries, step * STEP) == alone
