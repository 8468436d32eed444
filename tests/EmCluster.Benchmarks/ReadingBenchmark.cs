using System.Globalization;
using System.Text;
using EmCluster.Formats;
using EmCluster.Surveys;

namespace EmCluster.Benchmarks;

/// <summary>The readers against a loop that only splits a clean file and parses its numbers.</summary>
internal sealed class ReadingBenchmark : Benchmark
{
    private const int Side = 1024;

    public override string Name => "reading";

    public override IEnumerable<Figure> Run()
    {
        var points = Enumerable.Range(0, Side * Side).Select(index => (X: index % Side, Y: index / Side, Height: 100 * Math.Sin(index)));
        var table = Text("x,y,height", points.Select(point => $"{point.X},{point.Y},{point.Height:F3}"));
        var raster = Text(
            $"ncols {Side}\nnrows {Side}\nxllcorner 0\nyllcorner 0\ncellsize 1",
            points.Chunk(Side).Select(row => string.Join(' ', row.Select(point => $"{point.Height:F3}"))));
        var soundings = Soundings();

        yield return Compare("sounding table of a million rows", soundings, () => DataFiles.Read(InputFolder.Of([soundings]), ["file"]));
        yield return Compare("1024 × 1024 grid as a table", table, () => GridReader.Read(table, GridReader.Height));
        yield return Compare("1024 × 1024 grid as a raster", raster, () => GridReader.Read(raster, GridReader.Height));
    }

    private static Figure Compare(string what, InputFile file, Action read)
    {
        var (ours, plain) = (WarmCpuSeconds(read, repeats: 2), WarmCpuSeconds(() => SplitAndParse(file), repeats: 2));
        return new($"Reading a {what}", $"{ours:F2} s, {ours / plain:F1} times Split and Parse");
    }

    private static int SplitAndParse(InputFile file)
    {
        using var reader = new StreamReader(file.Open());
        var numbers = 0;
        while (reader.ReadLine() is { } line)
        {
            numbers += line.Split(',', ' ').Count(cell => double.TryParse(cell, CultureInfo.InvariantCulture, out _));
        }

        return numbers;
    }

    private static InputFile Soundings()
    {
        var stream = new MemoryStream();
        DataFiles.WriteSoundings(stream, Enumerable.Range(1, 25_000).Select(number => new Station($"s{number}")
        {
            X = 3e6 + 12.5 * number,
            Y = 5e5,
            Values =
                [.. Enumerable.Range(1, 40).Select(step => new SoundingValue(step, ImpedanceComponent.Xy, Math.PI * number, 45.0 / step))],
        }));
        return InputFile.FromBytes("file", stream.ToArray());
    }

    private static InputFile Text(string header, IEnumerable<string> rows) =>
        InputFile.FromBytes("file", Encoding.UTF8.GetBytes(string.Join('\n', rows.Prepend(header))));
}
