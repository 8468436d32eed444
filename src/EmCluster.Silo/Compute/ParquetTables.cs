using System.Text.RegularExpressions;
using EmCluster.Jobs;

namespace EmCluster.Silo.Compute;

/// <summary>Result files in which each table becomes a Parquet file with the same columns.</summary>
internal sealed class ParquetTables(IResultFiles files) : IResultFiles
{
    /// <summary>An earth.json names this table as the input of later jobs, which read text.</summary>
    private const string AlsoAsText = "section.csv";

    private readonly List<string> tables = [];

    public Stream Create(string name)
    {
        if (Path.GetExtension(name) != ".csv")
        {
            return files.Create(name);
        }

        lock (tables)
        {
            tables.Add(name);
        }

        return new ParquetTable(() => files.Create(NewName(name)), () => files.Create(name), keepsText: name == AlsoAsText);
    }

    /// <summary>A warning that names the tables as they have been written.</summary>
    public string WithNewNames(string warning) =>
        tables.Aggregate(warning, (text, name) => Regex.Replace(text, $@"(?<=\s){Regex.Escape(name)}\b", NewName(name)));

    private static string NewName(string name) => Path.ChangeExtension(name, ".parquet");
}
