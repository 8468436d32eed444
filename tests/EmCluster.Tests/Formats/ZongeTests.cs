using System.Text;
using EmCluster.Formats;
using EmCluster.Surveys;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

public class ZongeTests
{
    [Fact]
    public void Milliradians_are_wrapped_into_degrees_and_per_cent_into_ohm_metres()
    {
        var value = Read(LegacyAvg).Stations[0].Values[0];
        Near(45, value.Phase, 1e-4);
        Near(double.RadiansToDegrees(0.02), value.PhaseError);
        Near(6, value.RhoAError);
    }

    [Fact]
    public void A_zero_error_is_unknown_a_star_spoils_one_cell_and_a_rejected_row_is_left_out()
    {
        var data = Read(LegacyAvg);
        Assert.Equal([(64, false), (0.5, true)], data.Stations[0].Values.Select(value => (value.Frequency, value.RhoAError is null)));
        Assert.Equal((80, null), (data.Stations[1].Values[0].RhoA, data.Stations[1].Values[0].Phase));
        Says(data.Notes, "1 rows");
    }

    [Fact]
    public void Weights_reject_magnitude_and_phase_apart() =>
        Assert.Equal(
            [(100, true), (50, false)], Read(KeywordAvg).Stations[0].Values.Select(value => (value.RhoA!.Value, value.Phase is not null)));

    [Theory]
    [InlineData(LegacyAvg, "XMTR", "XMTR")]
    [InlineData(KeywordAvg, "$Tx.Center", "$Other")]
    public void Data_stay_controlled_source_without_their_transmitter_even_through_a_table(string sample, string key, string other)
    {
        var data = Read(sample.With(key, other));
        var table = new MemoryStream();
        DataFiles.WriteSoundings(table, data.Stations);
        Assert.Empty(data.Sources);
        Assert.All([.. data.Stations, .. Read(table.ToArray()).Stations], (Station station) =>
            Assert.Equal((true, null), (station.IsControlledSource, station.Values[0].Source)));
    }

    [Fact]
    public void The_transmitter_is_a_wire_through_its_centre_given_east_first()
    {
        var data = Read(KeywordAvg);
        var wire = Assert.IsType<GroundedWire>(data.Sources.Single());
        Assert.Equal([new(1000, 4500), new Location(1000, 5500)], wire.Points.AsEnumerable());
        Assert.Equal(wire.Name, data.Stations[1].Values[0].Source);
    }

    [Fact]
    public void Transmitters_of_one_name_in_different_places_stay_apart()
    {
        var moved = KeywordAvg.With("L 7", "L 8").With("5000:", "7000:");
        var data = Read(("a.avg", KeywordAvg), ("b.avg", moved), ("c.avg", KeywordAvg.With("L 7", "L 9")));
        Assert.Equal(["20", "20~2"], data.Sources.Select(source => source.Name));
        Assert.Equal(["20", "20", "20~2", "20~2", "20", "20"], data.Stations.Select(station => station.Values[0].Source));
    }

    [Theory]
    [InlineData(Stn)]
    [InlineData("100 5000 9000 300\n150\t5050\t9000\t310\n\n")]
    [InlineData("<junk a=\"b\"/>\"Station\" \"GridN\" \"GridE\" \"Elev\"\n100;9000,0;5000;300\n150;9000;5050;310")]
    public void Soundings_lie_between_the_listed_electrodes_and_along_the_line(string stn)
    {
        var folder = InputFolder.Of([.. new[] { ("d/k.AVG", KeywordAvg), ("d/K.stn", stn) }
            .Select(file => InputFile.FromBytes(file.Item1, Encoding.UTF8.GetBytes(file.Item2)))]);
        var station = DataFiles.Read(folder, ["d/k.AVG"]).Stations[0];
        Assert.Equal(("L 7", "125", 50), (station.Line, station.Name, station.Length));
        Assert.Equal((9000, 5025, -305, 90), (station.X, station.Y, station.Z, station.Azimuth));
        Assert.Equal(2, folder.Used.Count);
    }

    [Fact]
    public void A_station_off_the_listed_line_has_no_position_and_the_user_is_told()
    {
        var data = Read(("k.avg", KeywordAvg.With("175", "275")), ("k.stn", Stn));
        Assert.Null(data.Stations[1].X);
        Says(data.Warnings, "275");
    }

    [Fact]
    public void Units_are_read_from_their_keys()
    {
        var text = KeywordAvg.With("Length=m", "Length=ft").With("=mrad", "=deg").With("785.4", "40").With("ARes.mag", "Other");
        var station = Read(("k.avg", "$Unit.E=uV/Am\n$Unit.B=nT/A\n" + text), ("k.stn", Stn)).Stations[0];
        Near(9000 * 0.3048, station.X);
        Assert.Equal((50, 40), (station.Length, station.Values[0].Phase));
        Near(100, station.Values[0].RhoA);
    }

    [Fact]
    public void Tippers_are_paired_by_frequency_and_magnetic_ratios_passed_over()
    {
        var data = Read("""
            $Survey.Type=MT
            $Rx.GdpStn= 22
            $Rx.HPR=11,0,180
            $Rx.Cmp = Rxxr
            Skp,Freq,Z.mag,Z.phz,ARes.mag,Z.perr
            2,1,1,0,1,10
            $Rx.Cmp = Tzx
            2,1,0.5,0,0.5,100
            2,2,0.4,0,0.4,100
            $Rx.Cmp = Tzy
            2,2,0.3,0,0.3,100
            """);
        var station = data.Stations.Single();
        Assert.Empty(station.Values);
        Assert.Equal(
            [(0.5, null, 11), (0.4, 0.3, 11)], station.Tippers.Select(tipper => (tipper.X!.Value.Real, tipper.Y?.Real, tipper.Azimuth)));
        Near(0.05, station.Tippers[0].XError);
        Says(data.Notes, "Rxxr");
    }

    [Theory]
    [InlineData("ExHy", "Ex", "TEM and IP")]
    [InlineData("100,  55", "100,5,  55", "line 14")]
    [InlineData("785.4,  100", "785.4,  1OO", "\"1OO\"")]
    [InlineData("=mrad", "=turns", "Unit.Phase")]
    public void A_broken_file_is_refused(string right, string wrong, string words) => Refuses(KeywordAvg.With(right, wrong), words);
}
