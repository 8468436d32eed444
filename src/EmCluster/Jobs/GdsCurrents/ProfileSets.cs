using EmCluster.Formats;
using EmCluster.Gds;
using EmCluster.Jobs.GdsTransfer;
using EmCluster.Jobs.Readers;
using EmCluster.Surveys;

namespace EmCluster.Jobs.GdsCurrents;

/// <summary>One profile at one period; its frame is null unless it was projected from a map.</summary>
internal sealed record ProfileSet(string Name, double Period, MagneticProfile Profile, ProfileFrame? Frame)
{
    public string Label => $"profile {Name} at {Period:g6} s";

    /// <summary>Names some sets in a message, and counts the rest.</summary>
    public static string List(IReadOnlyCollection<string> labels) =>
        string.Join(", ", labels.Take(5)) + (labels.Count > 5 ? $" and {labels.Count - 5:n0} more" : "");
}

/// <summary>Makes a job's data ready to invert: chosen, projected, and with an error on each value.</summary>
internal sealed class ProfileSets
{
    private const double UsualTipperFloor = 0.03, UnknownError = 0.02;

    /// <summary>Errors smaller than this share of the largest datum would ask for more digits than the solvers keep.</summary>
    private const double LeastError = 1e-6;

    private readonly JobNode data;
    private readonly HashSet<string> skipped;
    private readonly double? fieldFloor, referenceX;
    private readonly double tipperFloor;
    private readonly List<string> sparse = [];
    private bool hasGuessedErrors;

    public ProfileSets(JobNode root)
    {
        data = root.Required("data", "\"profiles.csv\"");
        var floor = root.Optional("errorFloor")?.AllowKeys("field", "tipper");
        (fieldFloor, tipperFloor) = (floor?.Optional("field")?.Number(0, 1), floor?.Optional("tipper")?.Number(0, 1) ?? UsualTipperFloor);
        referenceX = Bounds.Coordinate.Optional(root, "referenceX");
        var periods = root.Optional("periods") is null ? null : TransferKind.Periods(root);
        var input = CurrentsInput.Read(data);
        (Kind, Zone, skipped) = (input.Map?.Kind ?? DataKind.Fields, input.Survey.Zone, ReadSkipped(root, input));
        if (referenceX is not null && Kind != DataKind.Fields)
        {
            throw root.Required("referenceX", "0").Fault("transfer functions state their own normal field", "Remove it");
        }

        Misses.AddRange(input.Survey.Unreadable.Select(fault => fault.Message));
        Warnings.AddRange(input.Survey.Warnings);
        if (input.Map is { } map)
        {
            AddMap(map, periods, Bounds.Azimuth.Optional(root, "strike"));
        }
        else
        {
            AddRows(input.Rows, periods, root.Optional("strike"));
        }

        Conclude();
    }

    public DataKind Kind { get; }

    public UtmZone? Zone { get; }

    public List<ProfileSet> Sets { get; } = [];

    /// <summary>What was asked for and cannot be done.</summary>
    public List<string> Misses { get; } = [];

    public List<string> Warnings { get; } = [];

    private static HashSet<string> ReadSkipped(JobNode root, CurrentsInput input)
    {
        var names = input.Map?.Values.Select(value => value.Station.Name) ?? input.Rows.Select(row => row.Station).OfType<string>();
        return [.. root.Optional("skipStations")?.Items(0, 10_000).Select(node => names.Any()
            ? node.Choice([.. names.Distinct().Select(name => (name, name))])
            : throw node.Fault("the data name no stations", "Add a column station to the table")) ?? []];
    }

    private void AddRows(IReadOnlyList<ProfileRow> rows, double[]? periods, JobNode? strike)
    {
        if (strike is not null)
        {
            throw strike.Fault("a table of profiles is across the strike already", "Remove it");
        }

        bool IsAt(ProfileRow row, double period) => Math.Abs(row.Period / period - 1) < 1e-3;
        sparse.AddRange(periods?.Where(period => !rows.Any(row => IsAt(row, period))).Select(period => $"{period:g6} s") ?? []);
        var wanted = rows.Where(row => !skipped.Contains(row.Station ?? "") && (periods?.Any(period => IsAt(row, period)) ?? true));
        foreach (var set in wanted.GroupBy(row => (row.Profile, row.Period)))
        {
            Add([.. set], null, profile => profile with { ReferenceX = referenceX });
        }
    }

    private void AddMap(MapData map, double[]? periods, double? strike)
    {
        var placed = map.Values.Where(value => !skipped.Contains(value.Station.Name))
            .ToLookup(
                value => Bounds.Coordinate.Holds(value.Station.X ?? double.NaN) && Bounds.Coordinate.Holds(value.Station.Y ?? double.NaN));
        if (placed[false].Select(value => value.Station).DistinctBy(station => station.Name).ToList() is { Count: > 0 } lost)
        {
            Misses.Add($"There is no position for {Station.List(lost)}, so the data there are left out.");
        }

        CurrentsInput.RequireOnePlace(data, placed[true].Select(value => (value.Profile, value.Station)));
        foreach (var values in placed[true].GroupBy(value => value.Profile))
        {
            var projection = new Projection(values, periods, strike);
            var reference = map.Reference is var (north, east) ? projection.Frame.FromMap(north, east).X : referenceX;
            Warnings.AddRange(projection.Warnings());
            foreach (var set in projection.Rows().GroupBy(row => row.Period))
            {
                Add([.. set], projection.Frame, profile => profile with
                {
                    ReferenceX = reference,
                    Trend = map.Normal == NormalField.Array ? projection.TrendOf(profile.Stations.Select(station => station.Name)) : null,
                });
            }
        }
    }

    private void Add(List<ProfileRow> rows, ProfileFrame? frame, Func<MagneticProfile, MagneticProfile> withNormal)
    {
        var (name, period) = (rows[0].Profile, rows[0].Period);
        rows.RemoveAll(row => (row.Bx ?? row.Bz) is null);
        var peak = rows.Select(row => Math.Max(row.Bx?.Value.Magnitude ?? 0, row.Bz?.Value.Magnitude ?? 0)).DefaultIfEmpty().Max();
        if (peak < 1e-30 || rows.Max(row => row.X) - rows.Min(row => row.X) < 1e-3)
        {
            sparse.Add($"profile {name} at {period:g6} s");
            return;
        }

        if (rows.Count > MagneticProfile.MostStations)
        {
            throw data.Fault(
                $"profile {name} has {rows.Count:n0} stations at {period:g6} s",
                $"The limit is {MagneticProfile.MostStations}; thin them out");
        }

        var stations =
            rows.Select(row => new ProfileStation(row.X, WithError(row.Bx, peak), WithError(row.Bz, peak)) { Name = row.Station });
        Sets.Add(new(name, period, withNormal(Kind == DataKind.Tippers ? MagneticProfile.OfTippers(stations) : new(stations)), frame));
    }

    private Measured? WithError(Datum? datum, double peak)
    {
        if (datum is not var (value, error))
        {
            return null;
        }

        var floor = Kind == DataKind.Fields ? peak * fieldFloor ?? 0 : tipperFloor;
        hasGuessedErrors |= error is null && floor == 0;
        return new(value, Math.Max(Math.Max(error ?? (floor > 0 ? 0 : UnknownError * peak), floor), LeastError * peak));
    }

    private void Conclude()
    {
        if (Sets.Count == 0)
        {
            throw data.Fault(
                "no profile has an anomaly at two or more known places at a period that is asked for",
                "Check the periods and the stations' positions");
        }

        if (sparse.Count > 0)
        {
            Misses.Add($"Nothing is inverted for {ProfileSet.List(sparse)}: there is no anomaly, or it is known at fewer than two places.");
        }

        if (hasGuessedErrors)
        {
            Warnings.Add($"Errors that the data do not state were taken as {100 * UnknownError:0} % of the largest datum. Depths depend on "
                + "them: errors that are too small make currents shallow. Give the errors, or an \"errorFloor\".");
        }
    }
}
