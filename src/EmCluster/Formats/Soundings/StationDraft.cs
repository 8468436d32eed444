using System.Numerics;
using EmCluster.Earth;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>A station while its file is being read.</summary>
internal sealed class StationDraft(Station head)
{
    /// <summary>Ohms in the field unit of impedance, mV/km per nT.</summary>
    public const double FieldUnit = 1000 * Vacuum.Mu0;

    /// <summary>Numbers from this size up are marks for what is missing.</summary>
    public const double Huge = 1e30;

    private readonly List<SoundingValue> values = [];
    private readonly List<Tipper> tippers = [];

    /// <summary>All but the data.</summary>
    public Station Head { get; set; } = head;

    /// <summary>How many impedances were left out as fillers that the file did not declare.</summary>
    public int FillerCount { get; private set; }

    public static bool IsFrequency(double? hertz) => hertz is >= 1e-12 and <= 1e12;

    /// <summary>A component as files name it: xy, Zxy, ExHy, or Zxyr for a remote reference.</summary>
    public static ImpedanceComponent? Component(string name) => Column.Key(name) switch
    {
        "xy" or "zxy" or "zxyr" or "exhy" or "exby" => ImpedanceComponent.Xy,
        "yx" or "zyx" or "zyxr" or "eyhx" or "eybx" => ImpedanceComponent.Yx,
        "xx" or "zxx" or "zxxr" or "exhx" or "exbx" => ImpedanceComponent.Xx,
        "yy" or "zyy" or "zyyr" or "eyhy" or "eyby" => ImpedanceComponent.Yy,
        "det" or "zdet" or "determinant" => ImpedanceComponent.Det,
        _ => null,
    };

    /// <summary>The names as they stand if they tell a file's entries apart, and otherwise each with its number.</summary>
    public static string[] Distinct(IEnumerable<string> names)
    {
        string[] all = [.. names];
        var uses = all.CountBy(name => name).ToDictionary();
        var numbered = all.Select((name, index) => uses[name] > 1 ? $"{name}~{index + 1}" : name).ToArray();
        return numbered.Distinct().Count() == all.Length ? numbered : [.. all.Select((name, index) => $"{name}~{index + 1}")];
    }

    /// <summary>A component's phases, with those of yx back in the third quadrant if most were folded into the first.</summary>
    public static double?[] Unfolded(ImpedanceComponent component, double?[] phases) =>
        component == ImpedanceComponent.Yx
            && 2 * phases.Count(phase => phase is > 0 and <= 90) > phases.Count(phase => phase is not (null or 0))
            ? Array.ConvertAll(phases, phase => phase - 180)
            : phases;

    public void Locate(GlobePoint? point) =>
        Head = point is var (latitude, longitude) ? Head with { Latitude = latitude, Longitude = longitude } : Head;

    /// <summary>Adds a value whose x axis points along an azimuth. The first azimuth becomes the station's.</summary>
    public void Add(SoundingValue value, double? azimuth)
    {
        if (value.RhoA is not null || value.Phase is not null)
        {
            Head = Head.Azimuth is null && azimuth is not null ? Head with { Azimuth = azimuth } : Head;
            values.Add(azimuth - Head.Azimuth is { } turn and not 0 ? value with { Rotation = turn } : value);
        }
    }

    public void Add(Tipper tipper)
    {
        if (tipper.X is not null || tipper.Y is not null)
        {
            tippers.Add(tipper);
        }
    }

    /// <summary>Adds an impedance, in units of <paramref name="ohms"/>, unless it is missing or exactly zero.</summary>
    public void AddImpedance(double frequency, ImpedanceComponent component, Estimate impedance, double ohms, double azimuth)
    {
        if (impedance.IsFiller)
        {
            FillerCount++;
        }
        else if (impedance.Known is { } value)
        {
            Add(SoundingValue.FromImpedance(frequency, component, ohms * value, ohms * impedance.Error), azimuth);
        }
    }

    /// <summary>Adds a tipper, unless it is exactly zero, as programs write it when there was no vertical coil.</summary>
    public void AddTipper(double frequency, Estimate x, Estimate y, double azimuth)
    {
        if ((x.Known ?? 0) != 0 || (y.Known ?? 0) != 0)
        {
            Add(new(frequency, x.Known, y.Known) { XError = x.Error, YError = y.Error, Azimuth = azimuth });
        }
    }

    public Station Finish() => Head with { Values = [.. values], Tippers = [.. tippers] };

    /// <summary>Finishes under our time factor. A label of exp(−iωt) is believed unless the phases deny it.</summary>
    public Station Finish(string? signConvention, List<string> warnings)
    {
        var station = Finish();
        if (FillerCount > 0)
        {
            warnings.Add($"In {station.FileName}, {FillerCount} impedances such as −999 were taken for fillers, and left out.");
        }

        if (signConvention?.AsSpan().ContainsAny('-', '−') != true)
        {
            return station;
        }

        if (Polarity.ShareLagging([station]) is ( < 0.5, > 0))
        {
            warnings.Add($"{station.FileName} is marked exp(−iωt), but its phases are those of exp(+iωt); they were left as they are.");
            return station;
        }

        return Polarity.Conjugate(station);
    }
}

/// <summary>A transfer function as EDI and EMTF files give it, with the variance of the complex number.</summary>
internal readonly record struct Estimate(double? Real, double? Imaginary, double? Variance)
{
    public Complex? Known => Math.Abs(Real ?? double.NaN) < StationDraft.Huge && Math.Abs(Imaginary ?? double.NaN) < StationDraft.Huge
        ? new(Real!.Value, Imaginary!.Value) : null;

    /// <summary>One standard deviation of each part.</summary>
    public double? Error => Variance is > 0 and < StationDraft.Huge && Known is not null ? Math.Sqrt(Variance.Value / 2) : null;

    /// <summary>Whether both parts are the same mark, such as −999. One alone may be a measurement printed to few digits.</summary>
    public bool IsFiller => Known is not null && Real == Imaginary && Fillers.IsMark(Real);

    /// <summary>From one standard deviation of each part.</summary>
    public static Estimate WithError(double? real, double? imaginary, double? error) =>
        new(real, imaginary, error > 0 ? 2 * error * error : null);
}
