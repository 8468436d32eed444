using System.IO.Compression;
using System.Text;
using EmCluster.Formats;
using EmCluster.Gds;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Gds;

/// <summary>Magnetograms as observatories, SuperMAG and loggers hand them out.</summary>
public class MagnetogramFormatTests
{
    private const double Midnight = 1_714_521_600;

    private const string Iaga = """
         IAGA Code              ABC                                          |
         Geodetic Latitude      47.5                                         |
         Geodetic Longitude     8.25                                         |
        DATE       TIME         DOY     ABCX      ABCY      ABCZ      ABCF   |
        2024-05-01 00:00:00.000 122     1.50      2.00      3.00      88888.00
        2024-05-01 00:01:00.000 122     4.00      5.00      6.00      88888.00

        """;

    private const string SuperMag = """
        Date_UTC,Extent,IAGA,GEOLON,GEOLAT,dbn_nez,dbe_nez,dbz_nez,dbn_geo,dbe_geo,dbz_geo
        2024-05-01T00:00:00,60,ABC,8.25,47.5,9,9,9,1.5,2,3
        2024-05-01T00:00:00,60,DEF,350,40,9,9,9,7,8,9
        2024-05-01T00:01:00,60,ABC,8.25,47.5,9,9,9,4,5,6
        2024-05-01T00:01:00,60,DEF,350,40,9,9,9,999999,8,9
        """;

    private const string Lemi = """
        2024 05 01 00 00 00 1.500 2.000 3.000 21.5 19.7 1.2 -0.7 0 0 12.6 512.0 0.00000 N 0.00000 E 0 0 0
        2024 05 01 00 01 00 4.000 5.000 6.000 21.5 19.7 1.2 -0.7 0 0 12.6 512.0 3330.00000 S 07015.00000 W 9 1 0
        """;

    private static readonly MagneticSample[] Expected = [new(Midnight, 1.5, 2, 3), new(Midnight + 60, 4, 5, 6)];

    [Theory]
    [InlineData(Iaga)]
    [InlineData(SuperMag)]
    [InlineData(Lemi)]
    [InlineData("Year,Month,Day,Hour,Min,Sec,T,bx,by,bz\n2024,5,1,0,0,0,21,1.5,2,3\n2024,5,1,0,1,0,20,4,5,6")]
    [InlineData("YYYY MM DD HH MM SS X Y Z\n2024 05 01 00 00 00 1.5 2 3\n2024 05 01 00 01 00 4 5 6")]
    [InlineData("year;doy;time;x;y;z;flag\n2024;122;00:00;1,5;2;3;ok\n2024;122;00:01;4;5;6;ok")]
    [InlineData("date,hour,minute,x,y,z\n2024-05-01,0,0,1.5,2,3\n2024-05-01,0,1,4,5,6")]
    [InlineData("date,T,x,y,z\n2024-05-01 00:00,21,1.5,2,3\n2024-05-01 00:01,20,4,5,6")]
    [InlineData("2024-05-01 00:00:00 1.5 2 3 ok\n2024-05-01 00:01:00 4 5 6 ok")]
    public void Every_layout_gives_the_same_samples(string text) => Assert.Equal(Expected, Open(text)[0].Samples);

    [Fact]
    public void No_break_spaces_from_a_web_page_are_blanks() => Assert.Equal(Expected, Open(Iaga.With(" ", "\u00A0"))[0].Samples);

    [Fact]
    public void A_download_of_several_stations_gives_each_with_its_place()
    {
        var files = Open(SuperMag);
        Assert.Equal([("ABC", 8.25), ("DEF", -10)], files.Select(file => (file.Station.Name, file.Station.Longitude)));
        Assert.Equal([false, true], files[1].Samples.Select(sample => sample.IsGap));
        Assert.Equal("DEF", Open(SuperMag, new() { Station = "DEF" }).Single().Station.Name);
        Assert.Empty(files[0].Warnings);
    }

    [Fact]
    public void A_LEMI_is_placed_by_its_first_fix_and_named_after_its_folder()
    {
        var file = MagnetogramFile.Open(InputFile.FromBytes("site4/202405010000.TXT", Encoding.UTF8.GetBytes(Lemi)), new()).Single();
        Assert.Equal(("site4", -33.5, -70.25), (file.Station.Name, file.Station.Latitude, file.Station.Longitude));
        Says(file.Warnings, "magnetic north");
    }

    [Fact]
    public void Letters_in_columns_that_the_job_leaves_out_do_no_harm() => Assert.Equal(
        Expected,
        Open("A 3 2 1.5 N\nB 6 5 4 S", new() { Interval = 60, Start = Midnight, Columns = ["-", "bz", "by", "bx"] })[0].Samples);

    [Theory]
    [InlineData("time,dbn_nez,dbe_nez,dbz_nez\n0,1,2,3\n60,1,2,3")]
    [InlineData("time,H,E,Z\n0,1,2,3\n60,1,2,3")]
    public void Magnetic_axes_draw_a_warning_unless_the_job_gives_their_azimuth(string text)
    {
        Says(Open(text)[0].Warnings, "magnetic north");
        var turned = Open(text, new() { Azimuth = 90 })[0];
        Assert.Equal((new(0, -2, 1, 3), 0), (turned.Samples.First(), turned.Warnings.Count));
    }

    [Theory]
    [InlineData("DATE TIME DOY AH AD AZ AF\n2024-05-01 00:00:00 122 40 1800 3 0\n2024-05-01 00:01:00 122 41 1800 3 0")]
    [InlineData("time,H,D (deg),Z\n0,40,30,3\n60,41,30,3")]
    public void H_and_D_need_a_baseline(string text)
    {
        Says([Assert.Throws<InputException>(() => Open(text)).Cause], "lacks its baseline");
        Near(10_000, Open(text, new() { Baseline = 19_960 })[0].Samples.First().Y);
    }

    [Theory]
    [InlineData("47.5  ", "251234.5", null, "a grid's metres")]
    [InlineData("47.5  ", "99999.00", null, "fillers")]
    [InlineData("47.5  ", "47 30 S", -47.5, null)]
    public void A_header_s_position_is_read_right_or_reported(string old, string replacement, double? latitude, string? words)
    {
        var file = Open(Iaga.With(old, replacement))[0];
        Assert.Equal(latitude, file.Station.Latitude);
        Assert.Equal(words is null ? [] : [true], file.Warnings.Select(said => said.Contains(words!, StringComparison.Ordinal)));
        Assert.Empty(Open(Iaga.With(old, replacement), new() { IsPlaced = true })[0].Warnings);
    }

    [Theory]
    [InlineData("# Zeit Ost Nord Vertikal\n0 1 2 3\n1 1 2 3", "names the components")]
    [InlineData("time,x,e,z\n0,1,2,3\n1,1,2,3", "may not be the horizontal components")]
    [InlineData("time,H,D,Z\n0,20000,2,3\n1,20000,2,3", "D has no unit")]
    [InlineData("year,month,day,x,y,z\n2023,2,29,1,2,3", "out of range")]
    [InlineData(">HEAD\n>FREQ //1\n5", "it holds soundings")]
    public void What_is_not_understood_is_refused(string text, string cause) =>
        Says([Assert.Throws<InputException>(() => Open(text, new() { Interval = 1 })).Cause], cause);

    [Fact]
    public void A_zip_archive_gives_each_of_its_days_and_passes_over_its_terms()
    {
        List<string> warnings = [];
        var zip = Zipped(("a.min", Iaga), ("terms.txt", "Cite us."), ("__MACOSX/._a.min", "\0\0"), ("b.min", Iaga.With("ABC", "DEF")));
        var files = MagnetogramFile.Open(InputFile.FromBytes("days.zip", zip) with { Warn = warnings.Add }, new());

        Assert.Equal([("days.zip/a.min", "ABC"), ("days.zip/b.min", "DEF")], files.Select(file => (file.Name, file.Station.Name)));
        Assert.Equal(Expected, files[1].Samples);
        Says(warnings, "terms.txt was passed over");
    }

    [Fact]
    public void A_zip_archive_with_a_changed_digit_or_that_expands_without_end_is_refused()
    {
        var changed = Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(Zipped(("a.min", Iaga))).With("4.00 ", "7.00 "));
        Says([Assert.Throws<InputException>(() => ReadAll(changed)).Cause], "damaged");
        var bomb = Zipped(CompressionLevel.Optimal, ("a.min", Iaga + new string('\n', 8 << 20)));
        Says([Assert.Throws<InputException>(() => ReadAll(bomb)).Cause], "times its size");
    }

    [Fact]
    public void A_zip_archive_with_any_byte_changed_gives_its_samples_or_is_refused()
    {
        var zip = Zipped(CompressionLevel.Optimal, ("a.min", Iaga));
        var outcomes = Enumerable.Range(0, 3 * zip.Length).Select(trial => Record.Exception(() =>
        {
            byte[] bytes = [.. zip];
            bytes[trial / 3] ^= (byte)(0xFF >> (3 * (trial % 3)));
            Assert.Equal(Expected, ReadAll(bytes));
        })).ToList();
        Assert.All(outcomes, outcome => Assert.True(outcome is null or InputException, outcome?.ToString()));
        Assert.InRange(outcomes.Count(outcome => outcome is null), 1, outcomes.Count / 2);
    }

    [Theory]
    [InlineData(SuperMag)]
    [InlineData(Lemi)]
    [InlineData("year,doy,hour,H,D (min),Z\n2024,122,0,20000,2,3\n2024,122,1,20001,5,6\n")]
    public void Mutations_are_read_or_refused(string sample) => Fuzzer.Run(sample, bytes => ReadAll(bytes));

    [Fact]
    public void A_stuck_channel_is_named_in_the_result()
    {
        var random = new Random(2);
        var rows = Enumerable.Range(0, 2000)
            .Select(time => $"{time},{random.NextDouble()},{random.NextDouble()},{(time < 900 ? random.NextDouble() : 7)}\n");
        var run = JobRun.Of(
            """{ "kind": "gds-transfer", "data": "a.csv", "periods": [10] }""", ("a.csv", "t,x,y,z\n" + string.Concat(rows)));
        Says(run.Outcome.Warnings, "z does not move from 1970-01-01 00:15:0");
    }

    private static List<MagnetogramFile> Open(string text, SeriesHints? hints = null) =>
        MagnetogramFile.Open(InputFile.FromBytes("record.txt", Encoding.UTF8.GetBytes(text)), hints ?? new());

    private static List<MagneticSample> ReadAll(byte[] bytes) =>
        [.. MagnetogramFile.Open(InputFile.FromBytes("record", bytes), new()).SelectMany(file => file.Samples)];

    private static byte[] Zipped(params (string Name, string Text)[] files) => Zipped(CompressionLevel.NoCompression, files);

    private static byte[] Zipped(CompressionLevel level, params (string Name, string Text)[] files)
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in files)
            {
                using var member = archive.CreateEntry(name, level).Open();
                member.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return bytes.ToArray();
    }
}
