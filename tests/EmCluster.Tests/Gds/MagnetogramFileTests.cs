using System.Text;
using EmCluster.Formats;
using EmCluster.Gds;
using static EmCluster.Testing.Gzip;

namespace EmCluster.Tests.Gds;

public class MagnetogramFileTests
{
    private const double Midnight = 1_714_521_600;

    private const string Iaga = """
         Format                 IAGA-2002                                    |
         IAGA Code              ABC                                          |
         Geodetic Latitude      47.500                                       |
         Geodetic Longitude     237.250                                      |
         Data Type              variation                                    |
         # DECBAS               18000   (tenths of minutes east)             |
        DATE       TIME         DOY     ABCH      ABCD      ABCZ      ABCF   |
        2024-04-30 23:58:00.000 121     20000.00   1800.00  45000.00  88888.00
        2024-04-30 23:59:00.000 121     99999.00   1800.00  45001.00  88888.00
        2024-04-30 24:00:00.000 121     20000.00  -1800.00  45002.00  88888.00
        2024-05-01 00:01:00.000 122     20000.00      0.00  45003.00  88888.00

        """;

    private const string Table = "time,bx,by,bz\n2024-05-01 00:00:00,1.5,2,3\n2024-05-01 00:00:10,4,,6\n2024-05-01 00:00:20,7,8,9\n";

    [Fact]
    public void An_IAGA_file_gives_its_station_times_gaps_and_geographic_axes()
    {
        var file = Open(Encoding.UTF8.GetBytes(Iaga));

        var samples = file.Samples.ToList();
        Assert.Equal(("ABC", 47.5, -122.75, 60), (file.Station.Name, file.Station.Latitude, file.Station.Longitude, file.Interval));
        Assert.Equal([-120, -60, 0, 60], samples.Select(sample => sample.Time - Midnight));
        Assert.Equal([false, true, false, false], samples.Select(sample => sample.IsGap));
        Assert.Equal(10_000, samples[0].X, 1e-9);
        Assert.Equal(new(Midnight, 20_000, 0, 45_002), samples[2]);
    }

    [Theory]
    [InlineData("ABCX      ABCY", 20_000, 1800)]
    [InlineData("ABCY      ABCX", 1800, 20_000)]
    [InlineData("ABCH      ABCE", 16_420.508, 11_558.846)]
    public void Components_are_known_by_their_titles(string titles, double north, double east)
    {
        var first = Read(Iaga.Replace("ABCH      ABCD", titles, StringComparison.Ordinal))[0];

        Assert.Equal(north, first.X, 1e-3);
        Assert.Equal(east, first.Y, 1e-3);
    }

    [Theory]
    [InlineData(Iaga)]
    [InlineData(Table)]
    public void Packing_encoding_and_line_ends_change_nothing(string text) => Assert.All(
        [
            Packed(Encoding.UTF8.GetBytes(text)), Encoding.Unicode.GetBytes(text),
            Packed(Encoding.BigEndianUnicode.GetBytes("\uFEFF" + text)),
            Encoding.UTF8.GetBytes("\uFEFF" + text.ReplaceLineEndings("\r\n")),
            Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r").TrimEnd()),
        ],
        bytes => Assert.Equal(Read(text), Open(bytes).Samples));

    [Theory]
    [InlineData("Site 4\n\nDate;Time;X (nT);Y (nT);Z (nT)\n"
        + "2024-05-01;00:00:00;1,5;2;3\n2024-05-01;00:00:10;4;NaN;6\n2024-05-01;00:00:20;7;8;9")]
    [InlineData("utc hz hy hx\n2024-05-01T02:00:00+02:00 3 2 1.5\n2024-05-01T00:00:10Z 6 99999 4\n2024-05-01T00:00:20 9 8 7")]
    [InlineData("t (ms),bx (pT),by,bz\n0,1500,2,3\n10000,4000,,6\n20000,7000,8,9")]
    [InlineData("1.5 2 3 0 0\n4 99999 6 0 0\n7 8 9 0 0")]
    public void A_table_reads_the_same_however_it_is_laid_out(string text) =>
        Assert.Equal(Read(Table), Open(Encoding.UTF8.GetBytes(text), new() { Start = Midnight, Interval = 10 }).Samples);

    [Theory]
    [InlineData(Iaga, "ABCH      ABCD      ABCZ", "ABCU      ABCV      ABCW", "line 7", "known directions")]
    [InlineData(Iaga, "23:59:00", "23:57:00", "line 9", "backwards")]
    [InlineData(Iaga, "45003.00  88888.00", "450", "line 11", "four values")]
    [InlineData(Iaga, "45001.00", "4500x.00", "line 9", "not a field's value")]
    [InlineData(Table, "2024-05-01 00:00:10", "01/05/2024 00:00:10", "line 3", "not a time")]
    [InlineData("t,x,y,z\n0.0007,1,2,3\n0.0014,1,2,3", "\n0", "\n45413", "record.txt", "spreadsheet's days")]
    [InlineData(Table, "time", "count", "line 1", "no times")]
    public void A_fault_is_named_with_its_line(string text, string good, string bad, string place, string cause)
    {
        var fault = Assert.Throws<InputException>(() => Read(text.Replace(good, bad, StringComparison.Ordinal)));

        Assert.Contains(place, fault.Place, StringComparison.Ordinal);
        Assert.Contains(cause, fault.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void A_long_table_is_read_whole_and_its_lines_are_counted_through()
    {
        var text = "# a remark\nt,x,y,z\n" + string.Concat(Enumerable.Range(0, 8192).Select(k => $"{k},{k},0,0\n")) + "\n\n";

        Assert.Equal(Enumerable.Range(0, 8192), Read(text).Select(sample => (int)sample.X));
        Assert.Contains("line 8197,", Assert.Throws<InputException>(() => Read(text + "9000,x,0,0")).Place, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData('\n', "times its size")]
    [InlineData('0', "characters")]
    public void A_gzip_that_expands_without_end_is_refused(char filling, string cause) => Assert.Contains(
        cause,
        Assert.Throws<InputException>(() => Open(Packed(Encoding.UTF8.GetBytes(Iaga + new string(filling, 4 << 20)))).Samples.Count())
            .Cause,
        StringComparison.Ordinal);

    [Theory]
    [InlineData(Iaga)]
    [InlineData(Table)]
    [InlineData("1.5 2 3 0\n4 5 6 0\n7 8 9 0\n")]
    public void Mutated_files_are_read_or_refused(string sample) => Fuzzer.Run(sample, bytes =>
    {
        var file = Open(bytes, new() { Interval = 1 });
        Assert.InRange(RecordOverview.Of(new("a", file.Interval ?? 1, file.Samples), CancellationToken.None).Samples, 0, bytes.Length);
    });

    private static MagnetogramFile Open(byte[] bytes, SeriesHints? hints = null) =>
        MagnetogramFile.Open(InputFile.FromBytes("record.txt", bytes), hints ?? new())[0];

    private static List<MagneticSample> Read(string text) => [.. Open(Encoding.UTF8.GetBytes(text)).Samples];
}
