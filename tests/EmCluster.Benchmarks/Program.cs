using System.Diagnostics;
using EmCluster.Benchmarks;

const string Rows = "--rows";
var all = typeof(Benchmark).Assembly.GetTypes()
    .Where(type => type.IsSubclassOf(typeof(Benchmark)) && !type.IsAbstract)
    .Select(type => (Benchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => !benchmark.IsHeadline).ThenBy(benchmark => benchmark.Name, StringComparer.Ordinal)
    .ToList();
switch (args)
{
    case [CommandBenchmark.EmptySilo]:
        CommandBenchmark.StartEmptySilo();
        return 0;
    case [VectorBenchmark.Times]:
        VectorBenchmark.PrintTimes();
        return 0;
    case [Rows, var name]:
        foreach (var figure in all.Single(benchmark => benchmark.Name == name).Run())
        {
            Console.WriteLine($"| `{name}` | {figure.What} | {figure.Measured} | {figure.Target} |");
        }

        return 0;
}

if (args.Except(all.Select(benchmark => benchmark.Name)).Any())
{
    Console.Error.WriteLine($"Name any of: {string.Join(", ", all.Select(benchmark => benchmark.Name))}.");
    return 2;
}

Console.WriteLine($"{Machine.Method}\n\n| benchmark | what | measured | aim |\n|---|---|---|---|");

// With no argument, runs every benchmark. Studies, which check accuracy over many cases, run only by name.
var failures = 0;
foreach (var benchmark in all.Where(benchmark => args.Length == 0 ? !benchmark.IsStudy : args.Contains(benchmark.Name)))
{
    // In a process of its own, a benchmark's peak memory is its own too.
    using var process = Process.Start(Environment.ProcessPath!, [Rows, benchmark.Name]);
    process.WaitForExit();
    if (process.ExitCode != 0)
    {
        Console.WriteLine($"| `{benchmark.Name}` | | failed | |");
        failures++;
    }
}

return failures > 0 ? 1 : 0;
