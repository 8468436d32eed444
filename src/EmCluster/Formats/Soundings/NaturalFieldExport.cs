using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>
/// Stations as other inversion programs need them: placed, all in one frame, with each frequency once and an error on every value.
/// </summary>
internal sealed class NaturalFieldExport
{
    /// <summary>Stands for an unknown error: this share of √|Zxy·Zyx|, and so much of a tipper. These are the usual floors.</summary>
    private const double UsualShare = 0.05, UsualTipperError = 0.03;

    private int assumedErrors;
    private int repeats;
    private int unturned;

    public NaturalFieldExport(IReadOnlyList<Station> stations, double azimuth, string program)
    {
        Azimuth = azimuth;
        List<Station> unplaced = [], controlled = [];
        foreach (var station in stations)
        {
            var natural = SoundingTable.WithSourceNamed(station).Where(value => value.Source is null).ToList();
            controlled.AddRange(natural.Count < station.Values.Length ? [station] : []);
            if (station is not { X: not null, Y: not null })
            {
                unplaced.Add(station);
            }
            else if (new Site(station, ValuesOf(station, natural), TippersOf(station)) is var site and not { Values: [], Tippers: [] })
            {
                Sites.Add(site);
            }
        }

        (bool Holds, Func<string> Text)[] warnings =
        [
            (unplaced.Count > 0, () => $"{program} needs positions, so {Station.List(unplaced)} had to be left out."),
            (controlled.Count > 0, () =>
                $"{program} has no ratios of a controlled source, so those of {Station.List(controlled)} were left out."),
            (unturned > 0, () => $"{unturned:n0} values were left out: only whole tensors and tippers can be turned to {azimuth:0.##}°."),
            (repeats > 0, () => $"{repeats:n0} tensors or tippers repeat a frequency of their station, and were left out."),
            (assumedErrors > 0, () => $"{assumedErrors:n0} values have no error, and were given {100 * UsualShare} % of the impedance "
                + $"or {UsualTipperError} for a tipper, since {program} needs one."),
        ];
        Warnings = [.. warnings.Where(warning => warning.Holds).Select(warning => warning.Text())];
    }

    /// <summary>The direction of every value's x axis.</summary>
    public double Azimuth { get; }

    public List<Site> Sites { get; } = [];

    public List<string> Warnings { get; }

    /// <summary>The fault of data of which nothing is left, with the warnings that say why.</summary>
    public static InputException Nothing(string program, IEnumerable<string> warnings) => new(
        "convert",
        $"the files hold nothing that {program} can use",
        string.Join(' ', warnings.DefaultIfEmpty("Give impedances or tippers of the natural field")).TrimEnd('.'));

    /// <summary>Distinct names that Fortran's list input reads as one word.</summary>
    public static string[] Codes(IEnumerable<string> names, int longest)
    {
        HashSet<string> taken = [];
        string Code(string name)
        {
            var plain = string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '.' ? letter : '_'));
            return Enumerable.Range(1, taken.Count + 1).Select(count => count == 1 ? "" : $"_{count}")
                .Select(suffix => plain[..Math.Min(plain.Length, longest - suffix.Length)] + suffix).First(taken.Add);
        }

        return [.. names.Select(Code)];
    }

    private List<SoundingValue> ValuesOf(Station station, List<SoundingValue> natural)
    {
        List<SoundingValue> values = [];
        HashSet<double> frequencies = [];
        foreach (var tensor in ImpedanceTensor.Gather(natural))
        {
            var turned = tensor.Turned(Azimuth - (station.Azimuth ?? 0) - tensor.Rotation);
            unturned += turned is [] ? Enum.GetValues<ImpedanceComponent>().Count(component => tensor[component] is not null) : 0;
            if (turned is not [] && !frequencies.Add(tensor.Frequency))
            {
                repeats++;
                continue;
            }

            var logarithms = turned.Where(value => value is { Component: ImpedanceComponent.Xy or ImpedanceComponent.Yx, RhoA: not null })
                .Select(value => Math.Log(value.RhoA!.Value)).ToList();
            double? typical = logarithms is [] ? null : Math.Exp(logarithms.Average());
            values.AddRange(turned.Select(value => WithErrors(value, typical)));
        }

        return values;
    }

    private SoundingValue WithErrors(SoundingValue value, double? typicalRhoA)
    {
        // Either error implies the other.
        var share = value.RhoAError / value.RhoA / 2 ?? value.PhaseError * (Math.PI / 180);
        assumedErrors += share is null ? 1 : 0;
        share ??= UsualShare * Math.Sqrt(typicalRhoA / value.RhoA ?? 1);
        return value with
        {
            RhoAError = value.RhoAError ?? 2 * share * value.RhoA,
            PhaseError = value.PhaseError ?? share * (180 / Math.PI),
        };
    }

    private List<Tipper> TippersOf(Station station)
    {
        var turned = station.Tippers.Select(tipper => tipper.InFrame(Azimuth)).Where(tipper => (tipper.X ?? tipper.Y) is not null).ToList();
        var distinct = turned.DistinctBy(tipper => tipper.Frequency).ToList();
        unturned += station.Tippers.Length - turned.Count;
        repeats += turned.Count - distinct.Count;
        assumedErrors += distinct.Count(tipper => tipper is { X: not null, XError: null } or { Y: not null, YError: null });
        return distinct.ConvertAll(tipper =>
            tipper with { XError = tipper.XError ?? UsualTipperError, YError = tipper.YError ?? UsualTipperError });
    }

    /// <summary>A station, and its values and tippers as they are to be written.</summary>
    internal sealed record Site(Station Station, List<SoundingValue> Values, List<Tipper> Tippers);
}
