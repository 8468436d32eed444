using System.Numerics;
using EmCluster.Formats;
using EmCluster.Surveys;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

public class OccamDataTests
{
    private const string Sample = """
        FORMAT:           OCCAM2MTDATA_1.0
        TITLE:            Profile=120.0 deg, Strike=30.0 deg
        SITES:            2
           a
           b
        OFFSETS (M):
           0.0  2000.0
        FREQUENCIES:      2
           5
           1
        DATA BLOCKS:      7
        SITE  FREQ  TYPE   DATUM    ERROR
          1     1     1    2.0    0.1
          1     1     2    50     3
          1     2     10   40     4
          1     2     6    35     2
          2     1     3    0.1    0.01
          2     1     4    -0.2   0.01
          2     2     7    1      1
        """;

    [Fact]
    public void The_profile_runs_across_the_strike_and_TM_is_unfolded()
    {
        var data = Read(Sample);
        var (first, second) = (data.Stations[0], data.Stations[1]);
        Assert.Equal(
            [(ImpedanceComponent.Xy, 100, 50), (ImpedanceComponent.Yx, 40, -145)],
            first.Values.Select(value => (value.Component, value.RhoA, value.Phase)));
        Near(10 * Math.Log(10), first.Values[0].RhoAError);
        Near(-1000, second.X);
        Assert.Equal((30, 30, new Complex(0.1, -0.2)), (data.Strike, first.Azimuth, second.Tippers[0].Y));
        Says(data.Warnings, "1 rows were left out");
    }

    [Theory]
    [InlineData("BLOCKS:      7", "BLOCKS:      6", "more than the 6 data")]
    [InlineData("SITES:            2", "SITES:            3", "stands where OFFSETS should")]
    [InlineData("2     1     4", "3     1     4", "the site's number")]
    public void A_fault_is_named(string old, string replacement, string words) => Refuses(Sample.With(old, replacement), words);

    [Fact]
    public void Mutations_are_read_or_refused() => Fuzzer.Run(Sample, bytes => Read(bytes));

    [Fact]
    public void A_real_file_agrees_with_its_table()
    {
        var folder = Repository.Shared("targets/section/paralana");
        var (occam, table) = (DataFiles.Read($"{folder}/occam2d/OccamDataFile.dat"), DataFiles.Read($"{folder}/soundings.csv"));

        // The table's x runs along the profile, so its xy is TM. It has six digits.
        static List<SoundingValue> Sorted(SurveyData data, ImpedanceComponent tm) => [.. data.Stations.OrderBy(station => station.Name)
            .SelectMany(station => station.Values.OrderBy(value => (value.Component == tm, value.Frequency)))];
        var (expected, found) = (Sorted(table, ImpedanceComponent.Xy), Sorted(occam, ImpedanceComponent.Yx));
        Assert.Equal((570, 570), (expected.Count, found.Count));
        Assert.All(expected.Zip(found), pair =>
        {
            Near(0, (pair.First.Impedance / pair.Second.Impedance + 1)?.Magnitude, 2e-5);
            Near(pair.First.RhoAError, pair.Second.RhoAError, 1e-5);
        });
    }
}
