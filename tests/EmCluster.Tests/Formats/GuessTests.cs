using System.Text;
using EmCluster.Surveys;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

/// <summary>Nothing is guessed in silence, and nothing ordinary is refused.</summary>
public class GuessTests
{
    [Theory]
    [InlineData("Punkt,Hoch,Rechts,NN\n100,9000,5000,300\n200,9000,5100,320", "do not say which columns")]
    [InlineData("Station,East,North\n100,5000,9000\n150,ca. 5050,9000\n200,5100,9000", "k.stn, line 3")]
    [InlineData("100,ca. 5000,9000,300\n200,5100,9000,320", "k.stn, line 1")]
    public void A_station_file_that_is_not_understood_is_refused(string text, string words) =>
        Says([Assert.Throws<InputException>(() => Read(("k.avg", KeywordAvg), ("k.stn", text))).Message], words);

    [Theory]
    [InlineData("Stn,Northing UTM,Easting UTM,Elev", "4100000,500000", 0)]
    [InlineData("Station,Y,X,Z", "4100000,500000", 1)]
    [InlineData("Station,X,Y,Z", "4100000,500000", 1)]
    [InlineData("Surveyed in May 2019", "500000,4100000", 0)]
    public void A_station_file_is_read_by_its_titles_and_not_their_place(string header, string place, int warnings)
    {
        var data = Read(("k.avg", KeywordAvg), ("k.stn", $"{header}\n125,{place},300\n175,1,2,300"));
        var station = data.Stations[0];
        Assert.Equal((4_100_000, 500_000, -300, warnings), (station.X, station.Y, station.Z, data.Warnings.Length));
    }

    [Fact]
    public void A_fourth_column_with_an_unknown_title_is_no_elevation()
    {
        var data = Read(("k.avg", KeywordAvg), ("k.stn", "Station,East,North,Quality\n100,5000,9000,3\n200,5100,9000,2"));
        Assert.Null(data.Stations[0].Z);
        Says(data.Warnings, "\"quality\" was not taken");
    }

    [Theory]
    [InlineData("station,f,E,H,rho,N\na,8,0.52,0.0007,108,16\na,2,0.26,0.0007,112,16", null, "easting")]
    [InlineData("station,f,E,rho,N\na,8,0.52,108,16\nb,8,0.26,112,16", null, "easting")]
    [InlineData("station,f,E,rho,N\na,8,50,108,16\na,2,50,112,16", 16.0, null)]
    [InlineData("station,f,E,rho,N\na,8,500000,108,4100000", 4_100_000.0, null)]
    [InlineData("station,f,Z,rho\na,8,0.5,108\na,2,0.25,112", null, "elevation")]
    public void A_letter_is_taken_for_a_position_only_if_the_data_bear_that_out(string text, double? x, string? doubted)
    {
        var data = Read(text);
        Assert.Equal((x, null), (data.Stations[0].X, data.Stations[0].Z));
        Assert.Equal(doubted is not null, data.Warnings.Any(said => said.Contains($"head it {doubted}", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_flag_named_F_beside_a_period_is_no_frequency() => Assert.Equal(0.1, One("period,F,rho\n10,1,5").Values[0].Frequency);

    [Theory]
    [InlineData("-999,-999")]
    [InlineData("1e32,1e32")]
    [InlineData("99999,999")]
    [InlineData("3e12,45")]
    public void A_value_that_no_earth_can_give_is_a_filler(string cells)
    {
        var data = Read($"f,rho,phase,rho_err\n1,{cells},-999\n2,999,45,-999");
        Assert.Equal(new(2, ImpedanceComponent.Xy, 999, 45), data.Stations[0].Values.Single());
        Says(data.Warnings, "filler");
    }

    [Fact]
    public void Fillers_that_a_file_does_not_declare_are_left_out_of_impedances_tippers_and_fields()
    {
        var edi = Read(Edi.With("30 60 120", "30 -999 120").With("40 80 160", "40 -999 160").With("0.1 0.2 0.3", "0.1 -999 0.3"));
        Assert.Equal((3, 2, 2), (edi.Stations[0].Values.Length, edi.Stations[0].Tippers.Length, edi.Warnings.Length));
        var zonge = Read(KeywordAvg.With("785.4,  100", "-9999,  -9999"));
        Assert.Equal([10], zonge.Stations[0].Values.Select(value => value.Frequency));
        var fields = Read("f,ex_re,ex_im,hy_re,hy_im\n1,-9999,-9999,1,2");
        Assert.Equal(FieldComponent.MagneticY, fields.Fields[0].Values.Single().Component);
        Says(fields.Warnings, "filler");
    }

    [Theory]
    [InlineData(">ZXYR ROT", "!--- impedances ---!\n# more\n>ZXYR ROT")]
    [InlineData("30 60 120", "30 60 120 ! edited")]
    [InlineData("-0.1 -0.2 -0.3", "-0.1E+00-0.2E+00-0.3E+00")]
    public void Bare_comments_and_joined_numbers_change_nothing(string old, string replacement)
    {
        var station = One(Edi.With(old, replacement));
        Assert.Equal([.. One(Edi).Values, .. One(Edi).Tippers], (object[])[.. station.Values, .. station.Tippers]);
    }

    [Theory]
    [InlineData("skp Station", "skpStation")]
    [InlineData("Freq  Comp Amps  Resistivity  Phase  %Rho", "FreqComp AmpsResistivityPhase%Rho")]
    [InlineData("40.0m", "40.0 paces")]
    public void Joined_titles_and_a_bad_unit_of_length_cost_no_sounding(string old, string replacement) =>
        Assert.Equal(Read(LegacyAvg).Stations[0].Values.AsEnumerable(), Read(LegacyAvg.With(old, replacement)).Stations[0].Values);

    [Fact]
    public void A_bad_unit_on_a_table_s_elevation_costs_only_that()
    {
        var data = Read("elevation (nT),f,rho,remark\n250,1,5,wet");
        Assert.Equal((null, 5), (data.Stations[0].Z, data.Stations[0].Values[0].RhoA));
        Says(data.Warnings, "elevation (nT)");
    }

    [Theory]
    [InlineData("Period Re(Zxy) Im(Zxy) Error(Zxy)\n0.2 30 40 1", true)]
    [InlineData("freq,ZXYR,ZXYI,ZXY.VAR\n5,30,40,2", true)]
    [InlineData("freq,component,real (mV/km/nT),imag,error\n5,ZXY,30,40,1", false)]
    [InlineData("freq,zxy_re (ohm),zxy_im,zxy_err\n5,0.0376991118431,0.0502654824574,0.00125663706144", false)]
    public void A_table_of_impedances_gives_resistivities(string text, bool assumesUnit)
    {
        var data = Read(text);
        var value = data.Stations[0].Values.Single();
        Assert.All(new[] { value.RhoA, value.Phase, value.RhoAError }.Zip([100, Phase, 4]), pair => Near(pair.Second, pair.First));
        Assert.Equal((ImpedanceComponent.Xy, assumesUnit), (value.Component, data.Warnings.Length > 0));
    }

    [Theory]
    [InlineData("%PDF-1.4\nfrequency", "a PDF document")]
    [InlineData("\u0089HDF\r\n\u001A\n", "an HDF5 file")]
    [InlineData("\u0001\u0002f,rho\u0003\u0004\u0005\u0006\u0007\u0010", "a binary file")]
    [InlineData(" Format   IAGA-2002  |\nDATE TIME DOY X Y Z F", "an IAGA-2002 magnetogram")]
    [InlineData("<?xml version=\"1.0\"?>\n<FDSNStationXML>\n<Frequency>1</Frequency>", "StationXML")]
    [InlineData("# model\n 10 10 5 0 LOGE\n", "a model of ModEM")]
    [InlineData("Notes of the crew\nThe frequency was too low.\n1 2 3", "its format is not known")]
    public void A_format_that_is_not_read_is_named_and_never_printed(string bytes, string name)
    {
        var fault = Assert.Throws<InputException>(() => Read(Encoding.Latin1.GetBytes(bytes)));
        Says([fault.Cause], name);
        Assert.DoesNotContain(fault.Message, char.IsControl);
    }

    [Fact]
    public void A_long_table_is_read_whole_under_the_header_that_its_top_has()
    {
        var rows = string.Concat(Enumerable.Range(1, 60_000).Select(row => $"s{row % 7},{row},100.25,45.5\n"));
        Assert.Equal(60_000, Read("A title\nstation,f,rho,phase\n" + rows).Stations.Sum(station => station.Values.Length));
    }
}
