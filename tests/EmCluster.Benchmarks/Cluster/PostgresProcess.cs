using System.Diagnostics;
using System.Globalization;
using Npgsql;

namespace EmCluster.Benchmarks;

/// <summary>A PostgreSQL server on loopback, in a folder of its own.</summary>
internal sealed class PostgresProcess : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("emcluster-benchmark-").FullName;

    public PostgresProcess() => Connection = Script("start", folder, $"{Testing.FreePort.Next()}");

    public string Connection { get; }

    /// <summary>How many bytes have been written to its log, which all that is stored passes through.</summary>
    public long LoggedBytes
    {
        get
        {
            using var source = NpgsqlDataSource.Create(Connection);
            using var query = source.CreateCommand("SELECT pg_current_wal_lsn() - '0/0'");
            return Convert.ToInt64(query.ExecuteScalar(), CultureInfo.InvariantCulture);
        }
    }

    public double CpuSeconds
    {
        get
        {
            var server = File.ReadLines(Path.Combine(folder, "data", "postmaster.pid")).First();
            var backends = File.ReadAllText($"/proc/{server}/task/{server}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries);
            return backends.Append(server).Sum(CpuSecondsOf);
        }
    }

    /// <summary>After a process's name, fields 12 to 15 are the ticks of its own and of its ended children.</summary>
    public static double CpuSecondsOf(string process) => File.ReadAllText($"/proc/{process}/stat").Split(") ")[^1].Split(' ')[11..15]
        .Sum(ticks => long.Parse(ticks, CultureInfo.InvariantCulture)) / 100.0;

    public void Dispose()
    {
        Script("stop", folder);
        Directory.Delete(folder, recursive: true);
    }

    private static string Script(params string[] arguments)
    {
        using var script = Process.Start(new ProcessStartInfo("deploy/postgres.sh", arguments) { RedirectStandardOutput = true })!;
        var output = script.StandardOutput.ReadToEnd().Trim();
        script.WaitForExit();
        return script.ExitCode == 0 ? output : throw new InvalidOperationException($"PostgreSQL did not {arguments[0]}.");
    }
}
