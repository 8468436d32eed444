using System.Text.Json;
using EmCluster.Earth;
using EmCluster.Inversion;
using EmCluster.Inversion.Interfaces;
using EmCluster.Inversion.Sections;
using EmCluster.Jobs.Readers;

namespace EmCluster.Jobs.Invert.Sections;

/// <summary>One line of a job.</summary>
/// <param name="Name">Null if its stations name none, or if all lines are taken together.</param>
/// <param name="Stations">The places, among the job's soundings, of its problem's.</param>
/// <param name="Problem">Its data and cells.</param>
internal sealed record SectionLine(string? Name, int[] Stations, SectionProblem Problem);

/// <summary>Reads what an <c>invert</c> job says of sections, and lays out each line's data and cells.</summary>
internal static class SectionReader
{
    private const int MostLines = 100, MostStations = 5000, MostValues = 200_000, MostCells = 60_000;
    private const int MostFixed = 1000, MostBoundaries = 100, MostBoundaryPoints = 200;

    /// <summary>The job; <paramref name="shared"/> are the options that it shares with station inversions.</summary>
    public static SectionJob Read(JobNode root, InversionOptions shared)
    {
        var settings = root.Optional("section")
            ?.AllowKeys("norm", "topography", "cellWidth", "lines", "reference", "referenceWeight", "fixed", "boundaries");
        RefuseOthersKeys(root, shared);
        var selection = new DataSelection(root, isSection: true);
        var options = ReadOptions(root, settings, shared with { ErrorFloor = selection.Floor });
        var frames = new LineFrames(root, settings, options.Start, selection, PreparedData.Load(root, selection));
        var data = PreparedData.Of(root, selection, frames.Data);
        data = data with { Soundings = [.. data.Soundings.Select(own => ProfileChecks.Checked(own, frames.StrikeOf(own.Station.Line)))] };

        var members = Enumerable.Range(0, data.Soundings.Count).GroupBy(i => frames.LineOf(data.Soundings[i].Station.Line))
            .Where(line => line.Any(i => data.Soundings[i].Fault is null)).ToList();
        if (members.Count == 0)
        {
            ProfileChecks.RequireWithinLimits(root, data.Soundings, MostStations);
        }

        if (members.Count > MostLines)
        {
            throw root.Optional("data")!.Fault($"a job has at most {MostLines} lines, not {members.Count}", "Split them among jobs");
        }

        var (notes, warnings) = (data.Notes.ToList(), data.Warnings.Union(frames.Warnings).ToList());
        List<SectionLine> lines = [];
        foreach (var line in members)
        {
            var said = new LineRemarks(members.Count > 1 ? $"Line {line.Key ?? "with no name"}: " : "", notes, warnings);
            lines.Add(new(line.Key, [.. line], Lay(root, [.. line.Select(i => data.Soundings[i])], frames, options, said)));
        }

        return new(data with { Notes = notes, Warnings = warnings }, lines);
    }

    private static SectionProblem Lay(JobNode root, List<Sounding> soundings, LineFrames frames, SectionOptions options, LineRemarks said)
    {
        var usable = ProfileChecks.RequireWithinLimits(root, soundings, MostStations);
        if (usable.Sum(sounding => sounding.Observations.Count) is > MostValues and var values)
        {
            throw root.Optional("data")!.Fault($"a line has at most {MostValues} values, not {values}", "Thin out its stations");
        }

        var stations = usable.ConvertAll(sounding => sounding.Station);
        var strike = frames.Describe(stations, said);
        var start = new SectionStart([.. usable.OrderBy(sounding => ProfileSurvey.XOf(sounding.Station, strike))]);
        var design = new GridDesign(usable, strike, start.Depths, options);
        var grid = design.LeastColumns <= MostCells ? design.Grid(frames.GroundOf(stations, said)) : null;
        if (grid is not { Count: <= MostCells })
        {
            throw (root.Optional("section")?.Optional("cellWidth") ?? root.Optional("data")!).Fault(
                $"columns {design.Width:g4} m wide would make more than {MostCells} cells",
                "Give a greater section.cellWidth, or invert the line in parts");
        }

        var problem = new SectionProblem(soundings, strike, grid, design.Width, start, options);
        if (options.FixedCells.Count + options.FixedBlocks.Count > 0 && problem.Prior.Unheld is > 0 and var unheld)
        {
            said.Warn($"In section.fixed, {unheld} of the cells and blocks hold the centre of no cell of the section, and have no effect.");
        }

        return options.FixedCells.Count + options.FixedBlocks.Count == 0 || problem.Prior.Bounds.Any(own => own.Least < own.Most)
            ? problem
            : throw root.Optional("section")!.Optional("fixed")!.Fault("every cell is fixed", "Leave some of the section free");
    }

    private static void RefuseOthersKeys(JobNode root, InversionOptions shared)
    {
        if (root.Optional("layerCount") is { } count)
        {
            throw count.Fault("a section's rows are chosen from its cells' width and the skin depths", "Remove it");
        }

        if (root.Optional("constraints") is { } constraints)
        {
            throw constraints.Fault("a section has no layers to constrain", "Use section.fixed or resistivityRange");
        }

        if (shared.StaticShift)
        {
            throw root.Optional("staticShift")!.Fault(
                "a section explains static shifts with small cells under each dipole, and free factors would hide conductors", "Remove it");
        }
    }

    private static SectionOptions ReadOptions(JobNode root, JobNode? settings, InversionOptions shared)
    {
        var known = settings?.Optional("fixed")?.AllowKeys("cells", "blocks");
        var reference = settings?.Optional("reference");
        if (reference is null && settings?.Optional("referenceWeight") is { } weight)
        {
            throw weight.Fault("there is no reference to weigh", "Add section.reference, or remove it");
        }

        var options = new SectionOptions(shared)
        {
            IsBlocky = settings?.Optional("norm")?.Choice(("smooth", false), ("blocky", true)) ?? false,
            CellWidth = settings is null ? null : Bounds.Size.Optional(settings, "cellWidth"),
            Start = root.Optional("earth") is { } earth && !HasOnlyStrike(earth) ? ReadEarth(earth) : null,
            Reference = reference is null ? null
                : reference.ValueKind == JsonValueKind.Object ? ReadEarth(reference)
                : new(new Layer(Bounds.Resistivity.Of(reference))),
            ReferenceWeight = settings?.Optional("referenceWeight")?.Number(0, 1e6) ?? 1,
            FixedCells = known?.Optional("cells") is { } cells ? CellReader.Read(cells) : [],
            FixedBlocks = known?.Optional("blocks") is { } blocks ? BlockReader.Read(blocks) : [],
            Boundaries = [.. settings?.Optional("boundaries")?.Items(0, MostBoundaries).Select(ReadBoundary) ?? []],
        };
        return options.FixedCells.Count > MostFixed ? throw known!.Fault($"it has more than {MostFixed} cells", "Join them into blocks")
            : options.FixedBlocks.All(IsPlain) ? options
            : throw known!.Fault("a section's cells are isotropic and not chargeable", "Give each block only a resistivity");
    }

    private static bool HasOnlyStrike(JobNode earth) =>
        earth.AllowKeys(EarthReader.Keys) is var node && EarthReader.Keys.All(key => key == "strike" || node.Optional(key) is null);

    private static bool IsPlain(Block block) => block.VerticalResistivity == block.Resistivity && block.ColeCole is null;

    private static EarthModel ReadEarth(JobNode node)
    {
        var earth = EarthReader.Read(node);
        var isPlain = earth is { DisplacementCurrents: false, Sheet: null } && earth.Relief.All(shape => shape is ReliefProfile)
            && earth.Layers.All(layer => layer == new Layer(layer.Resistivity, layer.Thickness)) && earth.Blocks.All(IsPlain);
        return isPlain ? earth : throw node.Fault(
            "a section has only isotropic resistivities and two-dimensional shapes",
            "Give layers, relief along a profile, cells and blocks, each with a resistivity and nothing else");
    }

    private static (double X, double Z)[] ReadBoundary(JobNode line) =>
    [
        .. from point in line.Items(2, MostBoundaryPoints)
           let parts = point.Items(2, 2)
           select (Bounds.Coordinate.Of(parts[0]), Bounds.Coordinate.Of(parts[1])),
    ];
}
