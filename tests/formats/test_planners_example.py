import linebalance as lb


def test_the_kettle_line_reads_without_a_doubt_and_can_save_a_station(examples):
    line = lb.read_line(examples / "kettle.xlsx")
    assert (len(line.tasks), line.unit, line.warnings) == (24, "s", ())
    assert list(line.station_names.values()) == [f"ST0{k}0" for k in range(1, 8)]
    assert line.own_columns["Tool"]["OP10"] == "Fixture"
    assert lb.check(line, examples / "kettle.xlsx", cycle_time=60, method="rpw").valid
    assert 5 * 60 < sum(line.mean_times.values()) <= 6 * 60
