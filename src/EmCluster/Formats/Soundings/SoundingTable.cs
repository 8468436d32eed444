using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>The sounding table, and spreadsheets like it: a row per component, or a group of columns for each.</summary>
internal static class SoundingTable
{
    /// <summary>Stands for a transmitter that has no name, since an empty source means the natural field.</summary>
    public const string UnknownSource = "unknown";

    private const int MostFaultsShown = 20;

    private static readonly Column Component = new("component", Quantity.Text, "comp", "cmp", "mode");
    private static readonly ValueColumns[] Groups =
        [new(null), .. Enum.GetValues<ImpedanceComponent>().Select(component => new ValueColumns(component))];

    private static readonly ImpedanceColumns[] Impedances =
        [new(null), .. Enum.GetValues<ImpedanceComponent>().Select(component => new ImpedanceColumns(component))];

    public static IEnumerable<Column> Columns =>
        [.. Groups.SelectMany(group => group.All), Component, .. Impedances.SelectMany(group => group.All)];

    /// <summary>The column without which a table is not a sounding table.</summary>
    public static Column RhoA => Groups[0].Rho;

    public static bool Recognises(TableReader table) => Groups.Any(group => table.Has(group.Rho)) || ImpedancesOf(table) is not [];

    /// <summary>Reads the soundings and the tippers that a table has.</summary>
    public static SurveyData Read(string fileName, TableReader table)
    {
        var impedances = ImpedancesOf(table);
        var groups = impedances is [] ? Array.FindAll(Groups, group => table.Has(group.Rho) || table.Has(group.Phase)) : [];
        var hasTippers = TipperTable.Recognises(table);
        var warnings = StationColumns.Vet(fileName, table);
        OrderedDictionary<string, string> placeDoubts = [];
        OrderedDictionary<(string? Line, string Name), StationDraft> drafts = [];
        OrderedDictionary<StationDraft, InputException> faults = [];
        while (table.Read())
        {
            var (line, name) = (table.Text(StationColumns.Line), StationColumns.ReadName(table, fileName));
            if (!drafts.TryGetValue((line, name), out var draft))
            {
                drafts[(line, name)] = draft = new(new(name) { Line = line, FileName = fileName });
            }

            StationColumns.ReadPlace(table, draft, clause => placeDoubts.TryAdd(clause, $"In {table.Place}, {clause}."));
            var (frequency, azimuth) = (StationColumns.ReadFrequency(table), table.OptionalNumber(StationColumns.Azimuth));
            var source = table.Text(StationColumns.Source);
            draft.Head = source is null || draft.Head.IsControlledSource ? draft.Head : draft.Head with { IsControlledSource = true };
            try
            {
                source = source == UnknownSource ? null : source;
                Array.ForEach(groups, group => draft.Add(group.Read(table, frequency, source), azimuth));
                foreach (var group in impedances)
                {
                    draft.Add(group.Read(table, frequency, group.Component ?? ReadComponent(table)) with { Source = source }, azimuth);
                }
            }
            catch (InputException fault)
            {
                faults.TryAdd(draft, fault);
                draft.Head = draft.Head with { Fault = $"a row cannot be read ({faults[draft].Place}: {faults[draft].Cause})" };
            }

            if (hasTippers)
            {
                draft.Add(TipperTable.ReadRow(table, frequency, azimuth ?? 0));
            }
        }

        // One bad station must not cost the others; but what spoils half of them is the table's fault.
        if (faults.Count > 0 && 2 * faults.Count >= drafts.Count)
        {
            throw faults.GetAt(0).Value;
        }

        List<Station> stations = [.. drafts.Values.Select(draft => draft.Finish())];
        var leftOut = faults.Take(MostFaultsShown)
            .Select(fault => $"Rows of station {fault.Key.Head.Label} were left out. {fault.Value.Message}");
        warnings.AddRange([.. placeDoubts.Values.Take(MostFaultsShown), .. leftOut, .. Doubts(fileName, table, stations)]);
        return new() { Stations = [.. stations], Warnings = [.. warnings] };
    }

    /// <summary>Writes the table, and closes the stream.</summary>
    public static void Write(Stream stream, IReadOnlyList<Station> stations) => StationColumns.Write(
        stream,
        stations,
        ["azimuth", "length", "source", "frequency", "component", "rho_a", "rho_a_error", "phase", "phase_error"],
        WithSourceNamed,
        (table, station, value) => table.Number(value.Rotation == 0 ? station.Azimuth : station.AzimuthOf(value)).Number(station.Length)
            .Text(value.Source).Number(value.Frequency).Text(value.Component.ToString().ToLowerInvariant())
            .Number(value.RhoA).Number(value.RhoAError).Number(value.Phase).Number(value.PhaseError));

    /// <summary>The values as they are written. Beside values that name their source, one that does not is of the natural field.</summary>
    public static IEnumerable<SoundingValue> WithSourceNamed(Station station) =>
        station.IsControlledSource && station.Values.All(value => value.Source is null)
        ? station.Values.Select(value => value with { Source = UnknownSource })
        : station.Values;

    /// <summary>The groups of impedances to read: none beside resistivities, and a bare re and im only beside a component.</summary>
    private static ImpedanceColumns[] ImpedancesOf(TableReader table) => Groups.Any(group => table.Has(group.Rho)) ? []
        : Array.FindAll(Impedances, group => group.AreIn(table) && (group.Component is not null || table.Has(Component)));

    private static ImpedanceComponent ReadComponent(TableReader table) => table.Text(Component) is not { } name ? ImpedanceComponent.Xy
        : StationDraft.Component(name)
            ?? throw table.Fault(Component, $"{TableReader.Quote(name)} is not a component", "Use xy, yx, xx, yy or det");

    private static IEnumerable<string> Doubts(string fileName, TableReader table, List<Station> stations)
    {
        if (ImpedancesOf(table).Any(group => !group.StateUnit(table)))
        {
            yield return $"The impedances of {fileName} state no unit, and were taken as mV/km per nT. "
                + "Say so in their titles, as \"Zxy re (mV/km/nT)\", or else write (ohm).";
        }

        var phases = stations.SelectMany(station => station.Values).Select(value => value.Phase).OfType<double>();
        if (Groups.Any(group => table.Has(group.Phase)) && Groups.All(group => table.Unit(group.Phase) == "")
            && phases.Skip(4).Any() && phases.All(phase => Math.Abs(phase) <= Math.PI))
        {
            yield return $"All phases in {fileName} are within ±3.15°. If they are in radians, head the column \"phase (rad)\".";
        }

        if (!table.Has(StationColumns.Northing) && stations.TrueForAll(station => station is { X: > 1e5 and < 9e5, Y: > 1e6 and < 1e7 }))
        {
            yield return $"In {fileName} x looks like a UTM easting, but was taken as northing. "
                + "If it is the easting, head the columns easting and northing.";
        }
    }

    /// <summary>Resistivity, phase and their errors: for one component, or for whichever the row names.</summary>
    private sealed class ValueColumns
    {
        private static readonly string[] RhoNames =
        [
            "rho_a", "rho", "rho app", "app rho", "apparent resistivity", "app resistivity", "app res", "res app", "ares",
            "resistivity", "res", "ρa", "ρ",
        ];

        private static readonly string[] PhaseNames = ["phase", "impedance phase", "phs", "pha", "phz", "phi", "ph", "φ"];
        private static readonly string[] ErrorNames = ["error", "err", "std", "sd", "stdev", "sigma", "uncertainty"];

        private readonly ImpedanceComponent? component;
        private readonly Column rhoError;
        private readonly Column phaseError;

        public ValueColumns(ImpedanceComponent? component)
        {
            this.component = component;
            var axes = component?.ToString().ToLowerInvariant() ?? "";
            string[] Values(string[] names) => [.. names.SelectMany(name => new[] { name + axes, axes + name }).Distinct()];
            string[] Errors(string[] names) =>
            [
                .. from name in names
                   from error in ErrorNames
                   from title in new[] { name + axes + error, name + error + axes, error + name + axes }
                   select title,
            ];
            Rho = new("rho_a" + axes, Quantity.Resistivity, Values(RhoNames));
            Phase = new("phase" + axes, Quantity.Angle, Values(PhaseNames));
            rhoError = new("rho_a_error" + axes, Quantity.Resistivity, Errors(RhoNames));
            phaseError = new("phase_error" + axes, Quantity.Angle, Errors(PhaseNames));
        }

        public Column Rho { get; }

        public Column Phase { get; }

        public IEnumerable<Column> All => [Rho, Phase, rhoError, phaseError];

        public SoundingValue Read(TableReader table, double frequency, string? source)
        {
            var rho = table.Measured(Rho, least: 0);
            var phase = table.Measured(Phase, -360, 360);
            if (rho < 0)
            {
                throw table.Fault(Rho, $"{rho} is not a resistivity", "Give it in Ω·m and not as a logarithm, or leave the cell empty");
            }

            if (Math.Abs(phase ?? 0) > 360 && table.Unit(Phase) == "")
            {
                throw table.Fault(
                    Phase, $"{phase} is too large for degrees", "Head the column \"phase (mrad)\" or \"phase (deg)\", whichever it is");
            }

            return new(frequency, component ?? ReadComponent(table), rho, rho == 0 ? null : phase)
            {
                Source = source,
                RhoAError = rho is null ? null : table.Error(rhoError, of: rho, unitOf: Rho),
                PhaseError = phase is null ? null : table.Error(phaseError, unitOf: Phase),
            };
        }
    }
}
