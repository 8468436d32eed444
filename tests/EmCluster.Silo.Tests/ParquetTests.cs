using System.Globalization;
using DuckDB.NET.Data;
using EmCluster.Client;
using EmCluster.Formats;
using EmCluster.Jobs;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Hosting;
using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Tests;

/// <summary>Parquet tables as DuckDB reads them.</summary>
public sealed class ParquetTests : IDisposable, IRunObserver
{
    private readonly StoredRelease examples = new();

    private ScratchFolder Folder => examples.Folder;

    public void Dispose() => examples.Dispose();

    void IRunObserver.Resumed() => Assert.Fail("There was no earlier run.");

    void IProgress<double>.Report(double value) => Assert.InRange(value, 0, 1);

    [Theory]
    [InlineData("first-order")]
    [InlineData("layers")]
    [InlineData("analyze")]
    [InlineData("gds-transfer")]
    [InlineData("gds-currents")]
    public async Task Every_table_has_the_columns_and_cells_of_its_CSV(string name)
    {
        var job = Folder.Write("jobs/typed.json", "{ \"tables\": \"parquet\"," + File.ReadAllText(examples.JobFile(name))[1..]);
        using var results = new ResultFolder(Folder["out"]);
        using var silo = new EmbeddedSilo(threads: 1);
        var status = await silo.RunAsync(JobDefinition.Of(JobPackage.FromFile(job)), results, this, TestContext.Current.CancellationToken);

        var text = JobRun.OfFile(examples.JobFile(name));
        Assert.DoesNotContain(status.Files, file => file.EndsWith(".csv", StringComparison.Ordinal));
        foreach (var table in text.FileNames.Where(file => file.EndsWith(".csv", StringComparison.Ordinal)))
        {
            var expected = Query($"read_csv('{Folder.Write(table, text.Text(table))}', all_varchar = true, header = true)");
            var actual = Query($"'{Folder["out/" + Path.ChangeExtension(table, ".parquet")]}'");
            Assert.Equal(expected.Count, actual.Count);
            Assert.All(expected.Zip(actual), row => Assert.Equal<object>(row.First.AsEnumerable(), row.Second, SameCell));
        }
    }

    [Fact]
    public void Names_stay_text_as_they_are_and_empty_cells_are_null_in_every_group_of_rows()
    {
        const int Rows = 70_000;
        var parquet = new ParquetTable(() => File.Create(Folder["t.parquet"]), () => Stream.Null, keepsText: false);
        using (var table = new TableWriter(parquet, "station", "rho", "source", "late"))
        {
            for (var row = 0; row < Rows; row++)
            {
                table.Text(row == 0 ? "=A1, \"ü\"" : "007").Number(row == 0 ? double.NaN : row / 3.0).Text(null);
                (row < Rows - 1 ? table.Empty() : table.Number(1)).EndRow();
            }
        }

        var rows = Query($"'{Folder["t.parquet"]}'");
        Assert.Equal(Rows + 1, rows.Count);
        Assert.Equal(["=A1, \"ü\"", DBNull.Value, DBNull.Value, DBNull.Value], rows[1]);
        Assert.Equal(["007", (Rows - 1) / 3.0, DBNull.Value, 1.0], rows[^1]);
    }

    private static bool SameCell(object expected, object actual) => actual is double number && expected is string text
        ? Math.Abs(double.Parse(text, CultureInfo.InvariantCulture) - number) <= 1e-9 * Math.Abs(number)
        : expected.Equals(actual);

    /// <summary>The columns' names, then the rows.</summary>
    private static List<object[]> Query(string table)
    {
        using var duck = new DuckDBConnection("Data Source=:memory:;autoinstall_known_extensions=false");
        duck.Open();
        using var command = duck.CreateCommand();
        command.CommandText = $"SELECT * FROM {table}";
        using var reader = command.ExecuteReader();
        var columns = Enumerable.Range(0, reader.FieldCount).ToList();
        List<object[]> rows = [[.. columns.Select(reader.GetName)]];
        while (reader.Read())
        {
            rows.Add([.. columns.Select(reader.GetValue)]);
        }

        return rows;
    }
}
