using EmCluster.Benchmarks.Gds;
using EmCluster.Reports.Plots;
using OxyPlot;

namespace EmCluster.Benchmarks.Gallery;

/// <summary>Stinson (1981), Fig. 4.2 and 4.4 to 4.13: what a magnetic profile says of buried currents.</summary>
internal sealed class Stinson : Chapter
{
    private static readonly Dictionary<string, Conductor[]> Models = new()
    {
        ["single"] = [new(23_500, 10_000)],
        ["noisy"] = [new(23_500, 10_000)],
        ["beside"] = [new(17_000, 8500), new(33_000, 8500)],
        ["stacked"] = [new(23_500, 4000, 500), new(23_500, 15_000)],
        ["dike"] = [.. Enumerable.Range(0, 6).Select(i => new Conductor(23_500, 4000 + 2000 * i, 200))],
        ["dipping"] = [.. Enumerable.Range(0, 6).Select(i => new Conductor(19_000 + 2000 * i, 4000 + 2000 * i, 200))],
    };

    private static readonly ColourScale Shades = new(
        new("|J| / greatest") { Least = 0, Most = 1 }, [.. OxyPalette.Interpolate(32, OxyColors.White, Pen.Of(1).Colour).Colors]);

    public override IEnumerable<Figure> Run()
    {
        WriteProfiles();
        var averages = Results.Of("stinson-4-2")["averaging"].Where(row => row.Text("profile") == "single")
            .GroupBy(row => row["target_z"]).ToList();
        Plate.Save("stinson-4-2", 2, [.. averages.Select(Average)]);

        var (smallest, sparse) = (Weighted("stinson-4-4"), Weighted("stinson-4-7"));
        IEnumerable<Plot> Series(string number, string model, Results[] runs) =>
            runs.Select((results, alpha) => Image($"Fig. {number}, α = {alpha}", results, model));
        Plot Sparse(string caption, string model) => Image($"Fig. {caption}", sparse[1], model);
        Plate.Save(
            "stinson-4-4",
            3,
            [.. Series("4.4", "single", smallest), .. Series("4.5", "beside", smallest), .. Series("4.6", "stacked", smallest)]);
        Plate.Save("stinson-4-7", 3, [.. Series("4.7", "noisy", sparse)]);
        Plate.Save(
            "stinson-4-8",
            2,
            Sparse("4.8: two currents side by side", "beside"),
            Sparse("4.9: one above the other", "stacked"),
            Sparse("4.10: an upright dike", "dike"),
            Sparse("4.11: a dipping dike", "dipping"));
        return
        [
            .. averages.Select(rows => new Figure(
                $"Stinson Fig. 4.2: peak of the average aimed at {rows.Key} m", $"{rows.MaxBy(row => row["weight"])!["z"]} m")),
            .. sparse.Select((results, alpha) => Found($"4.7, α = {alpha}", results, "noisy")),
            Found("4.8", sparse[1], "beside"),
            Found("4.9", sparse[1], "stacked"),
            .. Blocks(),
        ];
    }

    private static void WriteProfiles()
    {
        double[] stations = [.. Enumerable.Range(0, 21).Select(i => 2500.0 * i)];
        var rows =
            from model in Models
            from station in Conductor.Profile(stations, model.Key == "noisy" ? 0.1 : 0.01, new(1), model.Value).Stations
            select $"{model.Key},600,{station.X},{station.Bx!.Value.Real:f3},0,{station.Bz!.Value.Real:f3},0,"
                + $"{station.Bx.Error:f3},{station.Bz.Error:f3}";
        File.WriteAllLines(
            "examples/gallery/stinson.csv",
            [
                "# Simulated data; docs/gallery.md shows the currents behind them.",
                "profile,period,x,bx_re,bx_im,bz_re,bz_im,bx_error,bz_error",
                .. rows,
            ]);
    }

    private static Figure[] Blocks()
    {
        Results.Of("examples/gds-stinson/job.json", "block");
        Results.Of("stinson-4-13");
        var (one, two) = (Results.Of("examples/gds-stinson/currents.json", "block-currents"), Results.Of("stinson-4-13-currents"));
        Plot Near(string caption, Results results, params Conductor[] truth) =>
            Image(caption, results["currents"].Where(row => Math.Abs(row["x"]) < 60_000 && row["z"] < 60_000), results["lines"], truth);
        Plate.Save(
            "stinson-4-12",
            2,
            Near("Fig. 4.12: one block", one, new Conductor(0, 35_000)),
            Near("Fig. 4.13: two blocks", two, new(0, 9000), new(0, 35_500)));
        return [Found("4.12", one), Found("4.13", two)];
    }

    private static Results[] Weighted(string job) =>
        [Results.Varied(job, "depthWeight", "1", "0"), Results.Of(job), Results.Varied(job, "depthWeight", "1", "2")];

    private static Figure Found(string number, Results results, string? model = null)
    {
        string Places(string table) => string.Join(", ", results[table].Where(row => model is null || row.Text("profile") == model)
            .Take(3).Select(row => $"{row["current"]:g3} A at ({row["x"] / 1000:f1}, {row["z"] / 1000:f1})"));
        return new($"Stinson Fig. {number}, in km", $"peaks {Places("peaks")}; lines {Places("lines")}");
    }

    private static Plot Panel(string caption, ColourScale colours) =>
        new(caption, new("x (km)"), Scale.Down("Depth (km)")) { Height = 200, Colours = colours };

    private static Plot Average(IGrouping<double, Row> rows)
    {
        var most = rows.Max(row => Math.Abs(row["weight"]));
        return Panel($"Fig. 4.2: aimed at {rows.Key / 1000} km", ColourScale.Diverging(new("Weight / greatest")))
            .Cells(CellsOf(rows.Select(row => (row["x"] / 1000, row["z"] / 1000, row["weight"] / most))))
            .Line(null, [(rows.First()["target_x"] / 1000, rows.Key / 1000)], Pen.Ink.Marks(MarkerType.Plus, 5));
    }

    private static Plot Image(string caption, Results results, string model) =>
        Image(caption, results["currents"].Where(row => row.Text("profile") == model), [], Models[model]);

    private static Plot Image(string caption, IEnumerable<Row> cells, List<Row> lines, Conductor[] truth)
    {
        var densities = cells.Select(row => (X: row["x"] / 1000, Z: row["z"] / 1000, J: row.Parts("j").Magnitude)).ToList();
        var most = densities.Max(cell => cell.J);
        return Panel(caption, Shades)
            .Cells(CellsOf(densities.Select(cell => (cell.X, cell.Z, cell.J / most))).Where(cell => cell.Value > 0 || IsCorner(cell)))
            .Line("line currents", lines.Select(row => (row["x"] / 1000, row["z"] / 1000)), Pen.Of(0).Marks() with { IsHollow = true })
            .Line(null, truth.Select(conductor => (conductor.X / 1000, conductor.Z / 1000)), Pen.Ink.Marks(MarkerType.Plus, 4));

        // Empty cells need no drawing, but two corners keep the axes whole.
        bool IsCorner(Cell cell) =>
            (cell.X0 < densities[0].X && cell.Y0 < densities[0].Z) || (cell.X1 > densities[^1].X && cell.Y1 > densities[^1].Z);
    }
}
