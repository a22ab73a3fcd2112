"""Drives ldpc's classes and ours through the same random constructor arguments and calls, and compares all they say."""

import warnings

import ldpc
import numpy as np
import pytest
import scipy.sparse as sp
from ldpc.codes import hamming_code, rep_code

import mbbp

MATRICES = [mbbp.Code("coprime30").hz, mbbp.Code("bb72").hz, hamming_code(4), rep_code(9)]
METHODS = ["ps", "product_sum", "prod_sum", "prod sum", "0", "PS", "ms", "minimum_sum", "min_sum", "min sum", "1"]
SCHEDULES = ["parallel", "p", "0", "serial", "s", "1", "SERIAL"]
SEARCHES = ["osd_0", "OSD0", 0, "osd_e", "e", "exhaustive", "osd_cs", "cs", 1, "combination_sweep"]
SETTINGS = """max_iter bp_method ms_scaling_factor schedule omp_thread_count random_schedule_seed random_serial_schedule
    serial_schedule_order input_vector_type error_rate error_channel channel_probs bit_count check_count""".split()
OF_THE_SHOT = ["converge", "iter", "log_prob_ratios"]
OSD_VECTORS = ["bp_decoding", "osd0_decoding", "osdw_decoding"]


def pick(random, values):
    return values[random.integers(len(values))]


def channel(random, count):
    """Equal priors and priors of 0 and 1/2 are where ties and infinities arise."""
    priors = pick(
        random,
        [
            np.full(count, 0.08),
            random.uniform(0.01, 0.2, count),
            random.choice([0.02, 0.1], count),
            random.choice([0.0, 0.05, 0.5], count),
        ],
    )
    return pick(random, [priors, priors.tolist()])


def changeable_options(random, count):
    return {
        "max_iter": int(random.integers(0, 12)),
        "bp_method": pick(random, METHODS),
        "ms_scaling_factor": pick(random, [1.0, 0.0, 0.625, 0.9, 1.25]),
        "schedule": pick(random, SCHEDULES),
        "omp_thread_count": int(random.integers(1, 5)),
        "serial_schedule_order": pick(random, [None, random.permutation(count).tolist()]),
        "random_schedule_seed": int(random.integers(1, 1000)),
    }


def constructor_arguments(random, name, count):
    options = changeable_options(random, count)
    arguments = {key: value for key, value in options.items() if key == "random_schedule_seed" or random.random() < 0.7}
    if name[0].islower():
        kept = ("max_iter", "bp_method", "ms_scaling_factor")
        arguments = {key: value for key, value in arguments.items() if key in kept}
    arguments |= pick(
        random,
        [
            {"error_rate": 0.07},
            {"error_rate": 0.07, "channel_probs": [None]},
            {"channel_probs": channel(random, count)},
            {"error_channel": np.array(channel(random, count)).tolist()} if name[0].isupper() else {"error_rate": 0.2},
        ],
    )
    if name == "BpDecoder":
        arguments["random_serial_schedule"] = bool(random.random() < 0.3)
        arguments["input_vector_type"] = pick(random, ["auto", "auto", "syndrome", "received_vector", "r"])
    if "osd" in name.lower():
        method = pick(random, [search for search in SEARCHES if name[0].isupper() or search != 1])
        arguments |= {"osd_method": method, "osd_order": 0 if "0" in str(method) else int(random.integers(0, 2))}
        # ldpc writes out of bounds at an order above n - rank.
        arguments["osd_order"] *= 1 if count < 10 else int(random.integers(2, 7))
    return arguments


def assert_same(ours, theirs, names):
    for name in names:
        mine, other = getattr(ours, name), getattr(theirs, name)
        assert type(mine) is type(other) and np.asarray(mine).dtype == np.asarray(other).dtype, name
        np.testing.assert_array_equal(mine, other, name)


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.parametrize("name", ["BpDecoder", "BpOsdDecoder", "bp_decoder", "bposd_decoder"])
def test_every_answer_and_attribute_is_ldpcs(name, seed):
    warnings.filterwarnings("ignore", "This is the old syntax|The OpenMP")
    random = np.random.default_rng([seed, len(name)])
    checks = sp.csr_matrix(pick(random, MATRICES))
    count, has_osd = checks.shape[1], "osd" in name.lower()
    pcm, arguments = (
        pick(random, [checks, checks.toarray(), checks.tocsc()]),
        constructor_arguments(random, name, count),
    )
    ours, theirs = getattr(mbbp, name)(pcm, precision="f64", **arguments), getattr(ldpc, name)(pcm, **arguments)
    # ldpc's BpOsdDecoder.decoding always raises.
    results = OF_THE_SHOT + (OSD_VECTORS if has_osd else ["decoding"])
    compared = SETTINGS + (["osd_method", "osd_order"] if has_osd else [])

    for _ in range(40):
        step = pick(random, ["decode"] * 5 + ["update", "assign"])
        if step == "decode":
            error = (random.random(count) < 0.12).astype(np.uint8)
            kind = theirs.input_vector_type
            is_word = kind == "received_vector" or (kind == "auto" and random.random() < 0.3)
            vector = (error if is_word else checks @ error % 2).astype(pick(random, [np.uint8, np.int64, float]))
            mine, other = ours.decode(vector), theirs.decode(vector)
            assert mine.dtype == other.dtype and np.array_equal(mine, other)
            mine[:] = 1
            # After a zero syndrome, ldpc's attributes are still those of the shot before.
            compared = [name for name in compared if name not in results]
            compared += results if (checks @ error % 2).any() else ["converge"]
        elif step == "update":
            priors = channel(random, count)
            ours.update_channel_probs(priors), theirs.update_channel_probs(priors)
        else:
            changes = changeable_options(random, count) | {"error_rate": 0.03, "random_serial_schedule": False}
            key = pick(random, list(changes))
            setattr(ours, key, changes[key]), setattr(theirs, key, changes[key])
        assert_same(ours, theirs, compared)
