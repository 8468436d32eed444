using EmCluster.Benchmarks;

if (args is [CommandBenchmark.EmptySilo])
{
    CommandBenchmark.StartEmptySilo();
    return 0;
}

// With no argument, runs every benchmark. Studies, which check accuracy over many cases, run only by name.
var all = typeof(Benchmark).Assembly.GetTypes()
    .Where(type => type.IsSubclassOf(typeof(Benchmark)) && !type.IsAbstract)
    .Select(type => (Benchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal)
    .ToList();
if (args.Except(all.Select(benchmark => benchmark.Name)).Any())
{
    Console.Error.WriteLine($"Name any of: {string.Join(", ", all.Select(benchmark => benchmark.Name))}.");
    return 2;
}

Console.WriteLine("| what | measured | target |");
Console.WriteLine("|---|---|---|");
foreach (var figure in all.Where(benchmark => args.Length == 0 ? !benchmark.IsStudy : args.Contains(benchmark.Name))
    .SelectMany(benchmark => benchmark.Run()))
{
    Console.WriteLine($"| {figure.What} | {figure.Measured} | {figure.Target} |");
}

return 0;
