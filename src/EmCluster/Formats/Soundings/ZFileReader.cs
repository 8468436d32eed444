using System.Numerics;
using System.Text.RegularExpressions;
using EmCluster.Surveys;
using MathNet.Numerics.LinearAlgebra;

namespace EmCluster.Formats;

/// <summary>
/// Reads the Z-files (.zss, .zrr, .zmm) of Egbert's EMTF. Their sensors may lie in any directions, so the transfer functions and
/// their covariances are brought into right-angled axes along Hx (Eisel and Egbert 2001, Geophys. J. Int. 144, 65).
/// </summary>
internal sealed partial class ZFileReader(string fileName, string text)
{
    public const int MostMegabytes = 10;

    private const int MostChannels = 64;
    private const int MostPeriods = 20_000;

    /// <summary>Two sensors that are nearer to parallel than this, in degrees, do not span the plane.</summary>
    private const double LeastAngle = 10;

    private readonly WordReader lines = new(fileName, text);
    private readonly List<(string Type, double Azimuth)> channels = [];
    private readonly List<string> warnings = [];
    private double declination;
    private int periods;

    /// <summary>The channels that are predicted; the first two predict them.</summary>
    private int Outputs => channels.Count - 2;

    public static bool Recognises(string text) => Counts().IsMatch(text.AsSpan(0, Math.Min(text.Length, 4096)));

    public static SurveyData Read(string fileName, string text) => new ZFileReader(fileName, text).Read();

    [GeneratedRegex(@"number\s+of\s+channels\s*(\d+)\s+number\s+of\s+frequencies\s*(\d+)", RegexOptions.IgnoreCase)]
    private static partial Regex Counts();

    [GeneratedRegex(@"^period\s*:\s*(\S+?)(\s|decim|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Period();

    [GeneratedRegex(@"^station\s*:", RegexOptions.IgnoreCase)]
    private static partial Regex StationLabel();

    /// <summary>Rows of the unit vectors of two sensors, in axes whose x lies along an azimuth.</summary>
    private static Matrix<Complex> Directions(double first, double second, double azimuth)
    {
        var (sinFirst, cosFirst) = double.SinCosPi((first - azimuth) / 180);
        var (sinSecond, cosSecond) = double.SinCosPi((second - azimuth) / 180);
        return Matrix<Complex>.Build.DenseOfArray(new Complex[,] { { cosFirst, sinFirst }, { cosSecond, sinSecond } });
    }

    /// <summary>A Hermitian matrix from its lower triangle, row by row; unknown if that is absent.</summary>
    private static Matrix<Complex> Hermitian(List<Complex>? lower, int size) => Matrix<Complex>.Build.Dense(size, size, (i, j) =>
        lower is null ? Complex.NaN : i >= j ? lower[i * (i + 1) / 2 + j] : Complex.Conjugate(lower[j * (j + 1) / 2 + i]));

    /// <summary>A product in which a factor of zero hides an unknown, so that one lost element costs no other.</summary>
    private static Matrix<Complex> Times(Matrix<Complex> a, Matrix<Complex> b) => Matrix<Complex>.Build.Dense(
        a.RowCount,
        b.ColumnCount,
        (i, j) => a.Row(i).Zip(b.Column(j), (x, y) => x == 0 || y == 0 ? 0 : x * y).Aggregate(Complex.Zero, Complex.Add));

    private SurveyData Read()
    {
        var draft = new StationDraft(ReadHeader());
        var found = 0;
        lines.Expect("its first period");
        while (lines.Words.Length > 0)
        {
            var period = Period().Match(lines.Text);
            if (!period.Success && found >= periods && found > 0)
            {
                warnings.Add($"In {fileName}, what follows the last period, from line {lines.Line}, was not read.");
                break;
            }

            var frequency = period.Success ? lines.Frequency(1 / lines.Parse(period.Groups[1].Value))
                : throw lines.Fault($"{TableReader.Quote(lines.Text)} is not where a period should start", "Export the file again");
            while (lines.Read() && lines.Text.StartsWith("number", StringComparison.OrdinalIgnoreCase))
            {
            }

            var functions = ReadBlock("Transfer Functions", 2 * Outputs)
                ?? throw lines.Fault("the period has no Transfer Functions", "Export the file again; it may have been cut short");
            var signal = Hermitian(ReadBlock("Inverse Coherent Signal", 3), 2);
            var residual = Hermitian(ReadBlock("Residual Covar", Outputs * (Outputs + 1) / 2), Outputs);
            Add(draft, frequency, Matrix<Complex>.Build.DenseOfRowMajor(Outputs, 2, functions), signal, residual);
            found++;
        }

        if (found != periods)
        {
            warnings.Add($"{fileName} promises {periods} periods and has {found}, so it may have been cut short or edited.");
        }

        return new() { Stations = [draft.Finish()], Warnings = [.. warnings], OtherNames = [] };
    }

    private Station ReadHeader()
    {
        var station = new Station(DataFiles.Stem(fileName)) { FileName = fileName };
        var isGeographic = false;
        var previous = "";
        while (lines.Read() && !Counts().IsMatch(lines.Text))
        {
            isGeographic |= lines.Line <= 2 && lines.Text.Contains("GEOGRAPHIC", StringComparison.OrdinalIgnoreCase);
            if (lines.Text.StartsWith("coordinate", StringComparison.OrdinalIgnoreCase))
            {
                // The name stands above, with or without its label.
                var name = StationLabel().Replace(previous, "").Trim();
                var isName = name != "" && (StationLabel().IsMatch(previous) || !name.Contains(' ', StringComparison.Ordinal));
                station = ReadPlace(isName ? station with { Name = name } : station);
            }

            previous = lines.Text;
        }

        var counts = Counts().Match(lines.Text);
        var count = lines.Whole(counts.Groups[1].Value, 3, MostChannels, "the number of channels");
        periods = lines.Whole(counts.Groups[2].Value, 0, MostPeriods, "the number of periods");
        if (isGeographic && declination != 0)
        {
            warnings.Add($"{fileName} claims geographic axes, so its declination of {declination}° was not added. "
                + "Its axes are in doubt, since archives have taken such files as geomagnetic.");
            declination = 0;
        }

        lines.Expect("the orientations of its channels");
        while (channels.Count < count)
        {
            lines.Expect($"the last of its {count} channels");
            lines.Require(4, "the channel's number, azimuth, tilt and name");
            var type = Column.Key(lines.Words[^1]);
            channels.Add((type[Math.Max(0, type.Length - 2)..].Replace('b', 'h'), lines.Number(1) + declination));
        }

        CheckChannels();
        return station;
    }

    private Station ReadPlace(Station station)
    {
        void Doubt(string clause) => warnings.Add($"In {fileName}, {clause}.");
        string? After(string label) =>
            lines.Words.SkipWhile(word => !word.Equals(label, StringComparison.OrdinalIgnoreCase)).ElementAtOrDefault(1);
        var angles = lines.Words.Skip(1).TakeWhile(word => !word.StartsWith("decl", StringComparison.OrdinalIgnoreCase)).ToList();
        var point = Geography.Read(angles.ElementAtOrDefault(0), angles.ElementAtOrDefault(1), Doubt);
        var stated = After("declination") is { } word ? lines.Parse(word) : null;
        if (Math.Abs(stated ?? 0) > 360)
        {
            Doubt($"the declination {stated} is a filler, so x may count from magnetic north");
        }

        declination = Math.Abs(stated ?? 0) > 360 ? 0 : stated ?? 0;
        var elevation = Geography.Elevation(After("elevation"), "m", Doubt);
        return station with { Latitude = point?.Latitude, Longitude = point?.Longitude, Z = 0 - elevation };
    }

    private void CheckChannels()
    {
        if (channels is not [("hx", _), ("hy", _), ..] || !channels.Exists(channel => channel.Type is "hz" or "ex" or "ey"))
        {
            throw lines.Fault("the channels are not Hx and Hy, followed by Hz, Ex or Ey", "Give the transfer functions of one station");
        }

        if (channels.Skip(2).Select(channel => channel.Type).Intersect(["hz", "ex", "ey"]).Count() < Outputs)
        {
            warnings.Add($"{fileName} has more channels than one station's; only the first Hz, Ex and Ey were read.");
        }

        foreach (var (x, y) in new[] { (0, 1), (Output("ex") + 2, Output("ey") + 2) })
        {
            if (x is { } i && y is { } j && Math.Abs(Math.IEEERemainder(channels[j].Azimuth - channels[i].Azimuth, 180)) < LeastAngle)
            {
                channels[j] = (channels[j].Type, channels[i].Azimuth + 90);
                warnings.Add($"{fileName} gives two sensors one direction, so its axes are in doubt; y was taken at right angles to x.");
            }
        }
    }

    private int? Output(string type) => channels.FindIndex(2, channel => channel.Type == type) is >= 0 and var index ? index - 2 : null;

    /// <summary>The numbers under a heading, after which the next line is current; null if the heading is not the current line.</summary>
    private List<Complex>? ReadBlock(string heading, int count)
    {
        if (!Column.Key(lines.Text).StartsWith(Column.Key(heading), StringComparison.Ordinal))
        {
            return null;
        }

        List<double> numbers = [];
        while (numbers.Count < 2 * count)
        {
            lines.Expect($"the last number of {heading}");
            numbers.AddRange(lines.Words.Select(word => lines.Parse(word) ?? double.NaN));
        }

        if (numbers.Count > 2 * count)
        {
            throw lines.Fault($"{heading} has {numbers.Count} numbers, and the channels need {2 * count}", "Export the file again");
        }

        lines.Read();
        return [.. numbers.Chunk(2).Select(pair => new Complex(pair[0], pair[1]))];
    }

    /// <summary>
    /// With measured fields h = U·H and e = V·E, the tensor is V⁻¹·Z·U, and the variance of an element is the product of the
    /// diagonals of V⁻¹·N·V⁻ᵀ and Uᵀ·S·U, for the residual covariance N and the inverse signal power S.
    /// </summary>
    private void Add(StationDraft draft, double frequency, Matrix<Complex> functions, Matrix<Complex> signal, Matrix<Complex> residual)
    {
        var (ex, ey, hz) = (Output("ex"), Output("ey"), Output("hz"));

        // One dipole cannot be turned, so then the axes follow it.
        var azimuth = (ex, ey) switch
        {
            ({ } only, null) => channels[only + 2].Azimuth,
            (null, { } only) => channels[only + 2].Azimuth - 90,
            _ => channels[0].Azimuth,
        };
        var inputs = Directions(channels[0].Azimuth, channels[1].Azimuth, azimuth);
        var outputs = Matrix<Complex>.Build.DenseIdentity(Outputs);
        if ((ex, ey) is ({ } x, { } y))
        {
            var inverse = Directions(channels[x + 2].Azimuth, channels[y + 2].Azimuth, azimuth).Inverse();
            (outputs[x, x], outputs[x, y]) = (inverse[0, 0], inverse[0, 1]);
            (outputs[y, x], outputs[y, y]) = (inverse[1, 0], inverse[1, 1]);
        }

        var values = Times(Times(outputs, functions), inputs);
        var noise = Times(Times(outputs, residual), outputs.Transpose());
        var weakness = Times(Times(inputs.Transpose(), signal), inputs);
        Estimate Element(int? output, int input) => output is not { } row ? default
            : new(values[row, input].Real, values[row, input].Imaginary, noise[row, row].Real * weakness[input, input].Real);

        Estimate[] tensor = [Element(ex, 0), Element(ex, 1), Element(ey, 0), Element(ey, 1)];
        foreach (var (component, element) in ImpedanceTensor.Components.Zip(tensor))
        {
            draft.AddImpedance(frequency, component, element, StationDraft.FieldUnit, azimuth);
        }

        draft.AddTipper(frequency, Element(hz, 0), Element(hz, 1), azimuth);
    }
}
