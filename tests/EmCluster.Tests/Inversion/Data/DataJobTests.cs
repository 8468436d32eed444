using EmCluster.Tests.Jobs.Simulate;

namespace EmCluster.Tests.Inversion.Data;

/// <summary>The keys <c>errors</c> and <c>edits</c>, and data.csv.</summary>
public class DataJobTests
{
    private const string Scatter = "\"errors\": \"scatter\"";
    private const string WithEdits = Scatter + ", \"edits\": \"edits.csv\"";

    [Fact]
    public void Spikes_are_left_out_by_name_and_the_rest_is_fitted()
    {
        var run = Run(Scatter);
        Assert.Equal(["02 64 mains", "03 64 mains", "'=</script> 64 mains"], LeftOut(run));
        Assert.Contains("The 60 Hz mains spoils 64 Hz at stations 02, 03", Assert.Single(run.Outcome.Warnings), StringComparison.Ordinal);
        Assert.Equal(
            ["fitted 0", "fitted 1", "fitted 1", "fitted 1"],
            run.Table("fit.csv").Select(row => $"{row["status"]} {row["values_left_out"]}"));
        Assert.All(run.Table("data.csv"), row => Assert.Equal(0.05, row.Number("rho_a_error") / row.Number("rho_a"), 1e-9));
    }

    [Fact]
    public void With_stated_errors_every_value_is_listed_and_only_a_robust_fit_leaves_any_out()
    {
        Assert.Equal(
            Enumerable.Repeat("true", 48),
            Run("\"errors\": \"stated\"").Table("data.csv").Select(row => row["used"] + row["reason"]));
        Assert.Equal(
            Enumerable.Repeat("64 outlier in rho_a", 3),
            Run("\"robust\": true").Table("data.csv").Where(row => row["reason"] != "")
                .Select(row => $"{row["frequency"]} {row["reason"]}"));
    }

    [Theory]
    [InlineData("station,line,source,component,frequency,used\n02,A,,xy,64,true\n01,A,,xy,2048,false\n'=</script>,,,,64,true")]
    [InlineData("My edits\n\nStation;Period (s);Used\n2;0,015625;YES\n1;0,000488;no\n=</script>;0,0156;1\n")]
    [InlineData("station,frequency,used\n,64,true\n03,64,false\n01,,false\n01,,true\n01,2048,false")]
    public void Edits_override_the_automatic_decisions_however_they_are_saved(string edits)
    {
        var run = Run(WithEdits, edits);
        Assert.Equal(["01 2048", "03 64"], LeftOut(run).Select(text => text[..text.LastIndexOf(' ')]));
        Assert.Equal("edited", run.Table("data.csv").Single(row => row["station"] == "02" && row["frequency"] == "64")["reason"]);
        Assert.Equal(["fitted", "stalled", "fitted", "stalled"], run.Table("fit.csv").Select(row => row["status"]));
    }

    [Fact]
    public void A_file_of_no_edits_changes_nothing_and_nor_does_the_data_table_itself()
    {
        var plain = Run(Scatter);
        Assert.Equal(plain.Text("data.csv"), Run(WithEdits, "station,frequency,used\n").Text("data.csv"));
        Assert.Equal(plain.Text("models.csv"), Run(WithEdits, plain.Text("data.csv")).Text("models.csv"));
    }

    [Fact]
    public void An_edit_of_no_value_is_a_warning_and_a_station_that_is_edited_away_fails()
    {
        var run = Run(WithEdits, "station,frequency,used\n01,,false\n99,8,false\n02,9,false");
        Assert.Contains(
            run.Outcome.Warnings, warning => warning.StartsWith("In edits.csv, lines 3, 4 had no effect", StringComparison.Ordinal));
        Assert.Equal("failed", run.Table("fit.csv")[0]["status"]);
    }

    [Theory]
    [InlineData("station,frequency,used\n01,8,maybe", "edits.csv, line 2, column \"used\"")]
    [InlineData("station,frequency,used\n01,-8,true", "edits.csv, line 2, column \"frequency\"")]
    [InlineData("station,frequency,component,used\n01,8,zz,true", "edits.csv, line 2, column \"component\"")]
    [InlineData("station,frequency\n01,8", "edits.csv, line 1")]
    public void A_bad_edit_is_refused_by_its_place(string edits, string place) =>
        Assert.Equal(place, Assert.Throws<InputException>(() => Run(WithEdits, edits)).Place);

    [Fact]
    public void Curves_that_are_too_short_to_judge_say_so() => Assert.Contains(
        Run(Scatter + ", \"frequencyRange\": [1, 16]").Outcome.Warnings,
        warning => warning.Contains("keep their stated errors", StringComparison.Ordinal));

    [Fact]
    public void The_clean_stations_of_a_real_line_keep_small_errors_and_its_faults_are_named()
    {
        var run = Real("L14.avg", ", \"transmitter\": { \"offset\": 8000, \"length\": 1500 }");

        // Direct interpretation is quick, but fails at many stations that the review has passed.
        var rows = run.Table("data.csv");
        var kept = rows.Where(row => row["used"] == "true" || row["reason"] == "station failed").ToList();
        Assert.InRange((double)kept.Count / rows.Count, 0.7, 0.95);
        var errors = kept.Where(row => row.Number("station") <= 1400)
            .Select(row => row.Number("rho_a_error") / row.Number("rho_a")).Order().ToList();
        Assert.InRange(errors[errors.Count / 2], 0.05, 0.1);
        Assert.All(
            ["The 50 Hz mains", "rolls off"],
            text => Assert.Contains(run.Outcome.Warnings, warning => warning.Contains(text, StringComparison.Ordinal)));
    }

    [Fact]
    public void The_stretch_of_a_real_line_that_no_section_can_fit_is_left_out() => Assert.Equal(
        [325, 375, 425, 475, 527, 575, 625, 675],
        Real("K2.AVG", "").Table("data.csv").Where(row => row["reason"] == "out of quadrant")
            .Select(row => row.Number("station")).Distinct());

    private static JobRun Real(string name, string keys) => new(EmCluster.Jobs.JobPackage.FromDisk(
        EmCluster.Formats.InputFile.FromBytes("job.json", System.Text.Encoding.UTF8.GetBytes(
            $$"""{ "kind": "invert", "data": "{{name}}", "model": "direct", {{Scatter}}{{keys}} }""")),
        Repository.Shared("field-data/zonge-avg")).Job);

    private static JobRun Run(string keys, string edits = "") =>
        JobRun.Of(SpikedTable.Job(keys), ("line.csv", SpikedTable.Text), ("edits.csv", edits));

    private static IEnumerable<string> LeftOut(JobRun run) =>
        run.Table("data.csv").Where(row => row["used"] == "false").Select(row => $"{row["station"]} {row["frequency"]} {row["reason"]}");
}
