using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

/// <summary>A station is where its file says, or the user is told why that is in doubt.</summary>
public class PositionTests
{
    private const string Angles = "LAT=47:30:00  LONG=-123:00:00";
    private const string Rows = "$Rx.Cmp=Zxy\nSkp,Freq,ARes.mag,Z.phz\n2,1,100,785";

    // On the central meridian of zone 32, where 45° N is a northing of 4,982,950 m.
    private const string Reference = "REFLAT=45 REFLONG=9 REFELEV=200";

    [Theory]
    [InlineData("", "", 3000, 8000, 4_985_953, 507_997)]
    [InlineData("LAT=45 LONG=9", "", 3000, 8000, 4_985_953, 507_997)]
    [InlineData("", "UNITS=FT", 1000, -2000, 4_983_255, 499_391)]
    [InlineData("LAT=45 LONG=9", "", 8, 8, 4_982_950, 500_000)]
    [InlineData("LAT=45 LONG=9 FILEBY=\"EMTF FCU\"", "", 3000, 8000, 4_982_950, 500_000)]
    [InlineData("LAT=45.0275 LONG=9.1015", "", 3000, 8000, 4_986_010, 507_996)]
    public void Sensors_offsets_count_from_the_reference_point(string head, string unit, double north, double east, double x, double y)
    {
        var station = One(LaidOut(head, $"{Reference} {unit}", north, east));
        Assert.InRange(double.Hypot(station.X!.Value - x, station.Y!.Value - y), 0, 5);
    }

    [Theory]
    [InlineData("", 150_000, "no projection")]
    [InlineData("LAT=45.5 LONG=9", 3000, "although the position in >HEAD is")]
    [InlineData("LAT=45.5 LONG=9", 0, "the position in >HEAD was used")]
    [InlineData("LAT=45 LONG=9", 4_982_950, "a grid's metres")]
    public void Offsets_that_are_far_or_contradict_the_head_draw_a_warning(string head, double north, string words) =>
        Says(Read(LaidOut(head, Reference, north, 0)).Warnings, words);

    [Fact]
    public void Offsets_give_the_elevation_and_with_no_reference_point_a_local_grid()
    {
        Assert.Equal(-212, One(LaidOut("", Reference, 500, 0).With("Z=0", "Z=-12")).Z);
        var local = One(LaidOut("", "", 500, -40));
        Assert.Equal((500, -40, null), (local.X, local.Y, local.Latitude));
    }

    [Fact]
    public void A_remote_sensor_that_is_listed_first_does_not_place_the_station()
    {
        var remoteFirst = Edi.With(">=DEFINEMEAS", $">=DEFINEMEAS\n{Reference}\n>HMEAS ID=9 CHTYPE=HX X=0 Y=45000 AZM=0")
            .With(">=MTSECT", ">=MTSECT\nHX=1.001").With(Angles, "");
        Assert.Equal((45, 9), (One(remoteFirst).Latitude, One(remoteFirst).Longitude));
    }

    [Fact]
    public void A_remote_site_s_block_gives_neither_name_nor_place_nor_axes()
    {
        const string Remote = """
            <ProcessingInfo><RemoteInfo><Site><Id>R</Id><Location><Latitude>1</Latitude><Longitude>2</Longitude></Location></Site>
            <SiteLayout><Magnetic name="Hx" orientation="70"/></SiteLayout></RemoteInfo></ProcessingInfo>
            """;
        var station = One(Xml.With("<Site>", Remote + "<Site>").With(">orthogonal<", ">sitelayout<"));
        Assert.Equal(("X1", 47.5, 9), (station.Name, station.Latitude, station.Azimuth));
    }

    [Theory]
    [InlineData("-999", "-999", "fillers")]
    [InlineData("1:01:01", "1:01:01", "fillers")]
    [InlineData("4982950", "500000", "a grid's metres")]
    [InlineData("-123", "47.5", "the wrong way round")]
    [InlineData("9E", "45N", "is not a latitude")]
    [InlineData("47.5", "NaN", "only one of")]
    public void What_is_no_latitude_costs_the_position_and_not_the_sounding(string latitude, string longitude, string words) =>
        Assert.All(InEveryFormat(latitude, longitude), text =>
        {
            var data = Read(text);
            Assert.Equal((null, null, false), (data.Stations[0].X, data.Stations[0].Latitude, data.Stations[0].Values.IsEmpty));
            Says(data.Warnings, words);
        });

    [Theory]
    [InlineData("33.5S", "70.25W")]
    [InlineData("S33:30", "W70:15:00")]
    [InlineData("-33.5", "289.75")]
    public void Hemispheres_letters_give_the_sign(string latitude, string longitude) => Assert.All(
        InEveryFormat(latitude, longitude), text => Assert.Equal((-33.5, -70.25), (One(text).Latitude, One(text).Longitude)));

    [Theory]
    [InlineData("lat,NS,lon,EW,f,rho\n33.5,S,70.25,W,1,5")]
    [InlineData("Latitude (°S),Longitude (deg W),f,rho\n33.5,70.25,1,5")]
    [InlineData("lat,lon,f,rho\n33 30 South,70 15 West,1,5")]
    public void A_table_may_have_the_hemisphere_in_a_column_or_a_title(string text) =>
        Assert.Equal((-33.5, -70.25), (One(text).Latitude, One(text).Longitude));

    [Fact]
    public void Zeros_beside_a_real_latitude_are_no_position()
    {
        Assert.Equal(4_982_950, One("x,y,lat,lon,f,rho\n0,0,45,9,1,5").X!.Value, 1.0);
        Assert.Equal(9, One(Edi.With(Angles, "LAT=45 LONG=0").With(">=DEFINEMEAS", ">=DEFINEMEAS\n" + Reference)).Longitude);
        Assert.All(InEveryFormat("45", "0"), text => Says(Read(text).Warnings, "exactly zero"));
        Assert.Equal(45, Placed("station,east,north,lat,lon\n100,0,0,45,9\n200,0,0,45,9.1").Stations[0].Latitude);
    }

    [Theory]
    [InlineData("NAD27", true)]
    [InlineData("WGS 84", false)]
    [InlineData("GDA94", false)]
    public void A_datum_that_is_far_from_WGS_84_draws_a_warning(string datum, bool warns) => Assert.All(
        [
            Edi.With("ELEV=250", $"DATUM={datum}"), Xml.With("<Location>", $"<Location datum=\"{datum}\">"),
            $"$Rx.Stn=1\n$GPS.Lat=32\n$GPS.Lon=-111\n$GPS.Datum={datum}\n{Rows}", $"lat,lon,datum,f,rho\n45,9,{datum},1,5",
        ],
        text => Assert.Equal(warns, Read(text).Warnings.Any(warning => warning.Contains("datum", StringComparison.Ordinal))));

    [Theory]
    [InlineData("250 m", -250.0)]
    [InlineData("1000ft", -304.8)]
    [InlineData("-999", null)]
    [InlineData("250 furlongs", null)]
    [InlineData("high", null)]
    public void An_elevation_that_cannot_be_read_costs_only_itself(string text, double? z) => Assert.All(
        [Edi.With("ELEV=250", $"ELEV={text}"), Xml.With(" units=\"feet\">1000", $">{text}")],
        sample => Assert.Equal((z, z is null), (One(sample).Z, Read(sample).Warnings.Length > 0)));

    [Fact]
    public void Fillers_in_a_table_s_grid_are_no_position()
    {
        var data = Read("station,x,y,elevation,f,rho\na,-9999,-9999,-999,1,5\nb,10,999,999,1,5");
        Assert.Equal([(null, null, null), (10, 999, -999)], data.Stations.Select(station => (station.X, station.Y, station.Z)));
        Says(data.Warnings, "x and y are fillers");
    }

    [Fact]
    public void A_station_file_s_fillers_are_bridged_and_its_names_and_letters_are_read()
    {
        var bridged = Placed("100,500000,4100000,10\n125,0,0,0\n200,500100,4100000,20");
        Assert.Equal(500_025, bridged.Stations[0].Y);
        Says(bridged.Warnings, "is a filler");
        Assert.Equal(-33.5, Placed("station,lat,lon\n100,33.5S,70W\n200,33.5S,70.1W").Stations[0].Latitude);
        Says(Placed("100,9.001,45.001\n200,9.002,45.001").Warnings, "look like degrees");
        var lettered = Read(("k.avg", KeywordAvg.With("=125", "=A7")), ("k.stn", "station,east,north\nA7,5,6\n175,7,8"));
        Assert.Equal((6, 5), (lettered.Stations[0].X, lettered.Stations[0].Y));
    }

    [Theory]
    [InlineData("invert", "station,x,y,f,rho,phase\na,5,5,1,9,45\nb,5,5,1,9,45")]
    [InlineData("analyze", "receiver,x,y,f,ex_re,ex_im,ey_re,ey_im,hx_re,hx_im,hy_re,hy_im\n"
        + "a,5,5,1,1,0,0,1,0,1,1,0\nb,5,5,1,1,0,0,1,0,1,1,0")]
    [InlineData("gds-currents", "station,period,x,bz_re\na,60,0,1\nb,60,0,1\nc,60,900,2\nd,60,2000,1")]
    [InlineData("gds-currents", "station,period,output,input,re,im,x,y\n"
        + "a,60,z,x,1,0,0,0\nb,60,z,x,1,0,0,0\nc,60,z,x,2,0,900,0\nd,60,z,x,1,0,2000,0")]
    [InlineData("gds-transfer", "station,lat,lon,t,x,y,z\na,4,5,0,1,2,3\nb,4,5,0,1,2,3\na,4,5,1,2,3,4\nb,4,5,1,2,3,4")]
    public void Stations_on_one_point_draw_a_warning_in_every_kind_of_job(string kind, string table) =>
        Says(JobRun.Read($$"""{ "kind": "{{kind}}", "data": "d.csv" }""", ("d.csv", table)).Warnings, "share one point");

    private static EmCluster.Surveys.SurveyData Placed(string stationFile) => Read(("k.avg", KeywordAvg), ("k.stn", stationFile));

    private static string[] InEveryFormat(string latitude, string longitude) =>
    [
        Edi.With(Angles, $"LAT={latitude} LONG={longitude}"),
        Xml.With("47.5", "NORTH").With("237", longitude).With("NORTH", latitude),
        $"$Rx.Stn=1\n$GPS.Lat={latitude}\n$GPS.Lon={longitude}\n{Rows}",
        $"lat,lon,f,rho\n{latitude},{longitude},1,5",
        ZFileTests.Sample.With("47.500   237.000", $"{latitude} {longitude}"),
        JFileTests.Sample.With("47.5", "NORTH").With("-123", longitude).With("NORTH", latitude),
    ];

    private static string LaidOut(string head, string reference, double north, double east) => Edi.With(Angles, head).With("ELEV=250", "")
        .With(">HMEAS ID=1.001 CHTYPE=HX AZM=0", $"""
            {reference}
            >HMEAS ID=1 CHTYPE=HX X={north} Y={east} Z=0 AZM=0
            >EMEAS ID=3 CHTYPE=EX X={north - 50} Y={east} Z=0 X2={north + 50} Y2={east}
            >EMEAS ID=4 CHTYPE=EY X={north} Y={east - 50} Z=0 X2={north} Y2={east + 50}
            """);
}
