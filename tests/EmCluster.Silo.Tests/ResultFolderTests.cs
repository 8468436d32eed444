using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using EmCluster.Client;

namespace EmCluster.Silo.Tests;

public sealed class ResultFolderTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_second_run_removes_the_first_runs_files_and_no_other()
    {
        Run("first", ["fields.csv", "anomaly.csv"]);
        folder.Write("out/notes.txt", "mine");
        Assert.Empty(Run("second", ["fields.csv"]));
        Assert.Equal(["fields.csv", "job.json", "notes.txt", "summary.json"], folder.List("out"));
        Assert.Equal(("second", "second"), (folder.Read("out/fields.csv"), folder.Read("out/job.json")));
    }

    [Fact]
    public void Results_that_are_not_whole_leave_the_earlier_ones()
    {
        Run("first", ["fields.csv"]);
        using (var results = new ResultFolder(folder["out"]))
        {
            Write(results, "fields.csv", "half");
        }

        Assert.Equal(["fields.csv", "job.json", "summary.json"], folder.List("out"));
        Assert.Equal("first", folder.Read("out/fields.csv"));
    }

    [Fact]
    public void A_job_file_run_into_its_own_folder_is_never_replaced_by_a_later_job()
    {
        folder.Write("out/job.json", "mine");
        Run("mine", ["fields.csv"]);
        Run("mine", ["fields.csv"]);
        Assert.Contains("overwrite this job file", Assert.Throws<InputException>(() => Run("other", ["fields.csv"])).Message);
        Assert.Equal(("mine", "mine"), (folder.Read("out/job.json"), folder.Read("out/fields.csv")));
    }

    [Fact]
    public void An_earlier_result_that_is_now_an_input_is_neither_removed_nor_overwritten()
    {
        Run("first", ["soundings.csv"]);
        var input = ("out/soundings.csv", "first");
        Assert.Throws<InputException>(() => Run("second", ["soundings.csv"], input));
        Run("second", ["models.csv"], input);
        Assert.Equal("first", folder.Read("out/soundings.csv"));
    }

    [Fact]
    public void A_users_file_with_the_name_of_a_result_is_kept_beside_it()
    {
        folder.Write("out/fields.csv", "measured");
        Assert.Contains("fields.csv.1.bak", Assert.Single(Run("first", ["fields.csv"])));
        Assert.Equal(("first", "measured"), (folder.Read("out/fields.csv"), folder.Read("out/fields.csv.1.bak")));
    }

    [Fact]
    public void A_summary_cannot_have_files_outside_the_folder_removed()
    {
        folder.Write("precious.txt", "mine");
        folder.Write("out/summary.json", """{ "files": ["../precious.txt", "summary.json"], "inputs": [] }""");
        Run("first", ["fields.csv"]);
        Assert.Equal("mine", folder.Read("precious.txt"));
    }

    [Fact]
    public void Two_runs_cannot_write_to_one_folder_at_once()
    {
        using var first = new ResultFolder(folder["out"]);
        Assert.Contains("Another run", Assert.Throws<IOException>(() => new ResultFolder(folder["out"])).Message);
    }

    [Fact]
    public void A_folder_that_cannot_be_made_is_named_with_the_mend()
    {
        folder.Write("file", "");
        Assert.Contains("choose another folder", Assert.Throws<IOException>(() => new ResultFolder(folder["file/out"])).Message);
    }

    private static void Write(ResultFolder results, string name, string text)
    {
        using var file = results.Create(name);
        file.Write(Encoding.UTF8.GetBytes(text));
    }

    /// <summary>Commits a run in which the job and every table hold <paramref name="text"/>.</summary>
    private IReadOnlyList<string> Run(string text, string[] tables, params (string Name, string Text)[] inputs)
    {
        using var results = new ResultFolder(folder["out"]);
        Array.ForEach([.. tables, "job.json"], name => Write(results, name, text));
        Write(results, "summary.json", JsonSerializer.Serialize(new
        {
            files = tables.Concat(["job.json", "summary.json"]),
            inputs = inputs.Select(input => new
            {
                name = input.Name,
                sha256 = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(input.Text))),
            }),
        }));
        return results.Commit();
    }
}
