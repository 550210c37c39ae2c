import numpy as np

NAMES = dict(
    scan=(0, 20),
    near_gaps=(1, 12),
    blink=(2, 0.02),
    near_p=(3, 0.7),
    near_n=(4, 3),
    else_n=(5, 3),
    any_n=(6, 2),
    cap_w=(7, 0.5),
    greedy=(8, 0.7),
    noise=(9, 1.0),
    squared=(10, 0.5),
    lazy=(11, 0.0),
    grow=(12, 0),
    force_near=(13, 0.6),
    tr_len=(14, 0.5),
    ls_nb=(15, 4),
    ls_kinds=(16, 12),
    longest=(17, 10),
    long_share=(18, 0.5),
    huge=(19, 0.02),
    rev_p=(20, 0.5),
    exch_ls=(21, 0.8),
    force_n=(23, 5),
    w_tr=(60, 0.1),
    w_f=(61, 0.25),
    w_fr=(62, 0.2),
    w_ex=(63, 0.1),
    w_sc=(64, 0.3),
    sigma=(65, 0.15),
    floor=(66, 0.002),
    partial=(67, 0.3),
    learn=(68, 0),
    tspread=(69, 0.3),
    tprice=(70, 0.5),
    scatter_n=(26, 4),
    strings=(27, 3),
    span=(28, 80),
    whole=(29, 0.5),
    force_ls=(30, 0.1),
    drop_p=(31, 0.3),
    ls_margin=(32, 0.1),
    adapt=(33, 0.01),
    feas=(34, 0.5),
    t0=(40, 0.6),
    t1=(41, 0.07),
    steer=(42, 0.2),
    steer_end=(43, 0.3),
    wp_low=(44, 1.0),
    first_len=(45, 10),
    growth=(46, 0.5),
    cap_len=(47, 15),
    slow=(48, 0.05),
    fresh=(49, 0.4),
    lanes=(50, 12),
    donor_from=(51, 0.6),
    pool=(52, 8),
    t_reheat=(53, 1.0),
    diverse=(54, 0.1),
    pick=(71, 2), feas_end=(72, 0.25), fgrow=(35, 1.5),
    x=(55, 0.3),
    y=(56, 0),
    z=(57, 0),
)
TUNE = np.zeros(80)


def reset(**changes):
    for name, (index, value) in NAMES.items():
        TUNE[index] = changes.pop(name, value)
    assert not changes, changes


def T(name):
    return TUNE[NAMES[name][0]]


reset()
