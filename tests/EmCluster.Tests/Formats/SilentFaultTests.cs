using EmCluster.Formats;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

/// <summary>What a file says of units, axes and places is heeded, or else the user is told.</summary>
public class SilentFaultTests
{
    private const string Rows = "$Rx.Cmp=Zxy\nSkp,Freq,ARes.mag,Z.phz\n2,1,100,785";
    private const string ByGps = "$Rx.Stn=1\n$GPS.Lat=32\n$GPS.Lon=-111\n" + Rows;

    [Theory]
    [InlineData("station,east (km),north (km),elev (ft)", 1000, -93.0)]
    [InlineData("Stn East_ft North_ft Elev_m", 0.3048, -305.0)]
    [InlineData("station,east,north,heading", 1, null)]
    public void A_station_file_is_read_as_its_header_says(string header, double metres, double? z)
    {
        var station = Read(("k.avg", KeywordAvg), ("k.stn", header + "\n100,5000,9000,300\n200,5100,9000,320")).Stations[0];
        Assert.Equal(5025 * metres, station.Y!.Value, 1e-6);
        Assert.Equal(z, station.Z is { } found ? Math.Round(found) : null);
    }

    [Fact]
    public void A_lines_azimuth_holds_for_stations_that_are_placed_by_GPS() => Assert.Equal(40, One("$Line.Azimuth=40\n" + ByGps).Azimuth);

    [Fact]
    public void A_transmitter_on_a_grid_with_stations_by_GPS_draws_a_warning() =>
        Says(Read("$Tx.Center=0,5000\n$Tx.Length=1000\n$Tx.HPR=90\n" + ByGps).Warnings, "same UTM zone");

    [Fact]
    public void An_imaginary_part_has_the_unit_of_its_real_part()
    {
        Assert.Equal(new(3e-3, 4e-3), Read("f,ex_re (mV/m),ex_im\n1,3,4").Fields[0].Values[0].Value);
        var table = TableReader.Open("p", "period,x,bz_re (uT),bz_im\n1,0,3,4", ProfileTable.Columns);
        Assert.Equal(new(3000, 4000), ProfileTable.Read("p", table).Single().Bz!.Value.Value);
    }

    [Fact]
    public void A_receiver_with_an_elevation_is_on_the_ground_and_not_that_high_above_it()
    {
        var row = Read("f,elevation,ex_re,ex_im\n1,1200,3,4").Fields[0];
        Assert.Equal((-1200, 0), (row.Z, row.Height));
    }

    [Fact]
    public void Fields_along_turned_sensors_draw_a_warning()
    {
        Says(Read("f,azimuth,ex_re,ex_im\n1,30,3,4").Warnings, "azimuth");
        Assert.Empty(Read("f,azimuth,ex_re,ex_im\n1,0,3,4").Warnings);
    }

    [Fact]
    public void One_wire_for_two_named_transmitters_draws_a_warning()
    {
        const string Job = """{ "kind": "invert", "data": "d.csv", "transmitter": { "points": [[-500, 0], [500, 0]] } }""";
        const string Table = "station,x,y,source,f,rho\na,0,4000,north,1,9\na,0,4000,SECOND,2,9";
        Says(JobRun.Read(Job, ("d.csv", Table.With("SECOND", "south"))).Warnings, "north, south");
        Assert.Empty(JobRun.Read(Job, ("d.csv", Table.With("SECOND", "north"))).Warnings);
    }

    [Theory]
    [InlineData("station,period,output,input,re,im,x,y\na,60,z,x,0.1,0,0,0\nb,60,z,x,0.2,0,900,0\na,60,z,x,0.3,0,2000,0")]
    [InlineData("receiver,period,hz_re,hz_im,x,y\na,60,0.1,0,0,0\nb,60,0.2,0,900,0\na,60,0.3,0,2000,0")]
    public void A_station_of_a_profile_that_is_in_two_places_is_refused(string table) => Says(
        [Assert.Throws<InputException>(() => JobRun.Read("""{ "kind": "gds-currents", "data": "d.csv" }""", ("d.csv", table))).Cause],
        "two places");
}
