using EmCluster.Jobs;

namespace EmCluster.Cli.Tests;

public sealed class InitTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Kinds => [.. JobKind.All.Select(kind => kind.Name)];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_kind_has_a_template_that_is_valid_with_its_data_and_with_every_commented_key(string kind)
    {
        var template = JobTemplate.All.Single(template => template.Kind == kind);
        if (template.Needs is not null)
        {
            SupplyData();
        }

        var uncommented = string.Join('\n', template.Text.Split('\n').Select(Uncommented));
        Assert.NotEqual(template.Text, uncommented);
        Assert.All([template.Text, uncommented], text => Assert.Equal(kind, JobPackage.FromFile(folder.Write("job.json", text)).Kind));

        static string Uncommented(string line) =>
            line.Contains("// \"", StringComparison.Ordinal) && line.EndsWith(',') ? line.TrimStart(' ', '/') : line;
    }

    [Fact]
    public async Task Init_writes_a_job_that_passes_check_and_never_replaces_a_file()
    {
        Assert.Equal(0, (await Tool.RunAsync(folder, "init", "simulate")).Status);
        Assert.Equal(0, (await Tool.RunAsync(folder, "check", "job.json")).Status);

        var written = folder.Read("job.json");
        var again = await Tool.RunAsync(folder, "init", "invert");
        Assert.Equal((2, written), (again.Status, folder.Read("job.json")));
        Assert.Contains("-o", again.Errors);
    }

    [Fact]
    public async Task A_template_that_needs_data_says_which()
    {
        var result = await Tool.RunAsync(folder, "init", "GDS-Transfer", "-o", "jobs/array.json");
        Assert.Contains("IAGA-2002", result.Errors);
        Assert.Contains("\"kind\": \"gds-transfer\"", folder.Read("jobs/array.json"));
    }

    [Fact]
    public async Task An_unknown_kind_is_refused_with_the_known_ones()
    {
        var result = await Tool.RunAsync(folder, "init", "simulation");
        Assert.Equal(2, result.Status);
        Assert.Contains("gds-currents", result.Errors);
        Assert.Empty(folder.List(""));
    }

    private void SupplyData()
    {
        var survey = JobRun.Of(JobTemplate.All.Single(template => template.Kind == "simulate").Text);
        folder.Write("soundings.csv", survey.Text("soundings.csv"));
        folder.Write("fields.csv", survey.Text("fields.csv"));
        Directory.CreateDirectory(folder["magnetograms"]);
        Copy("gds-array/REF.csv.gz", "magnetograms/REF.csv.gz");
        Copy("gds-array/C.csv.gz", "magnetograms/C.csv.gz");
        Copy("gds-two-currents/profiles.csv", "profiles.csv");

        void Copy(string example, string name) => File.Copy(Path.Combine(Repository.Root, "examples", example), folder[name]);
    }
}
