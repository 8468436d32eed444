using System.Numerics;
using System.Text.RegularExpressions;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Reads the list format of ModEM's data and responses (Kelbert and others 2014, Computers &amp; Geosciences 66, 40).</summary>
internal sealed partial class ModemReader(string fileName, string text)
{
    public const int MostMegabytes = 200;

    private const int MostSites = 200_000;

    /// <summary>ModEM gives its responses an error of 10¹³ or so, and users mask data with the like.</summary>
    private const double MaskingError = 1e10;

    private readonly WordReader lines = new(fileName, text, commentMarks: "#+");
    private readonly OrderedDictionary<(string Code, double X, double Y), ModemSite> sites = [];
    private readonly List<Row> rows = [];
    private readonly SortedSet<string> warnings = new(StringComparer.Ordinal);
    private Block? block;

    public static bool Recognises(string text) => TypeAndSign().IsMatch(text.AsSpan(0, Math.Min(text.Length, 1 << 16)));

    public static SurveyData Read(string fileName, string text) => new ModemReader(fileName, text).Read();

    [GeneratedRegex(@"(^|[\r\n])[ \t]*>[ \t]*\w+_\w+\s+>[ \t]*exp[ \t]*\(", RegexOptions.IgnoreCase)]
    private static partial Regex TypeAndSign();

    // MTpy turns the data but may leave the orientation at zero, and says so only in its remark.
    [GeneratedRegex(@"\A\s*#[^\r\n]*data rotated (-?[0-9]{1,3}(\.[0-9]+)?)[_ ]deg", RegexOptions.IgnoreCase)]
    private static partial Regex RemarkedRotation();

    private static ImpedanceComponent? ComponentOf(string name) => name switch
    {
        "te" => ImpedanceComponent.Xy,
        "tm" => ImpedanceComponent.Yx,
        ['r', 'h', 'o', .. var axes] => StationDraft.Component(axes),
        ['p', 'h', 's', .. var axes] => StationDraft.Component(axes),
        _ => StationDraft.Component(name),
    };

    private SurveyData Read()
    {
        while (lines.Read())
        {
            if (lines.Text.StartsWith('>'))
            {
                block = ReadHeader();
            }
            else if (block is { IsRead: true })
            {
                ReadRow(block);
            }
        }

        var isResponse = rows.TrueForAll(row => row.Error >= MaskingError);
        var masked = isResponse ? 0 : rows.RemoveAll(row => row.Error >= MaskingError);
        var drafts = ModemSite.Place([.. sites.Values], fileName).ConvertAll(station => new StationDraft(station));
        foreach (var alike in rows.GroupBy(row => (row.Site, row.Frequency, row.Azimuth)))
        {
            var (site, frequency, azimuth) = alike.Key;
            Add(drafts[site], frequency, azimuth, [.. alike.Select(row => isResponse ? row with { Error = null } : row)]);
        }

        string[] notes =
        [
            .. masked == 0 ? [] : new[] { $"{fileName}: {masked:n0} rows are masked by a huge error, and were left out." },
            .. sites.Values.All(site => site.Z == 0) ? [] : new[] { $"{fileName}: z is the depth in ModEM's mesh, not from sea level." },
        ];
        return new()
        {
            Stations = [.. drafts.Select(draft => draft.Finish()).Where(station => station is not { Values: [], Tippers: [] })],
            Notes = [.. notes],
            Warnings = [.. warnings],
        };
    }

    private Block ReadHeader()
    {
        string Next(string what)
        {
            lines.Expect(what);
            return lines.Text.StartsWith('>') ? lines.Text[1..].Trim()
                : throw lines.Fault($"the block's header lacks {what}", "Give its six lines, each after >");
        }

        var type = lines.Text[1..].Trim();
        var key = Column.Key(type);
        var isImpedance = key.EndsWith("impedance", StringComparison.Ordinal);
        var isRead = isImpedance || key is "fullverticalcomponents" or "offdiagonalrhophase";
        if (!isRead)
        {
            warnings.Add($"{fileName}: the block {TableReader.Quote(type)} was left out; impedances, resistivities and tippers are read.");
        }

        var isConjugate = Next("the sign convention").Contains('-', StringComparison.Ordinal);
        var unit = Next("the units");
        var scale = !isImpedance ? 1 : (Column.Key(unit) == "" ? null : Quantity.Impedance.Factor(unit))
            ?? throw lines.Fault($"the unit {TableReader.Quote(unit)} is not known", "Use [mV/km]/[nT], [V/m]/[T] or Ohm");
        var orientation = lines.Parse(WordReader.Split(Next("the orientation")).FirstOrDefault() ?? "") ?? 0;
        if (orientation == 0 && Numeral.Plain(RemarkedRotation().Match(text).Groups[1].Value) is { } remarked and not 0)
        {
            warnings.Add($"{fileName} has an orientation of 0, but remarks that its data were rotated by {remarked}°. "
                + "The remark was taken for the azimuth of their axes.");
            orientation = remarked;
        }

        var origin = WordReader.Split(Next("the origin"));
        Next("the numbers of periods and sites");
        var point = Geography.Read(origin.ElementAtOrDefault(0), origin.ElementAtOrDefault(1), _ => { });
        return new(isRead, HasTwoParts: key != "offdiagonalrhophase", isConjugate, scale, orientation, point);
    }

    private void ReadRow(Block header)
    {
        var width = header.HasTwoParts ? 11 : 10;
        lines.Require(width, "period, code, latitude, longitude, x, y, z, component, value and error");
        var name = Column.Key(lines.Words[7]);
        if (ComponentOf(name) is null && name is not ("tx" or "ty"))
        {
            throw lines.Fault($"{TableReader.Quote(lines.Words[7])} is not a component", "Use ZXX to ZYY, TX, TY, RHOXY or PHSXY");
        }

        // Newer versions may add the directions of Hx, Hy, Ex and Ey, counted from the orientation.
        var turn = lines.OptionalNumber(width) ?? 0;
        double?[] others = [lines.OptionalNumber(width + 1) - 90, lines.OptionalNumber(width + 2), lines.OptionalNumber(width + 3) - 90];
        if (header.HasTwoParts && others.Any(other => Math.Abs(SoundingValue.Wrap(other - turn ?? 0)) > 1))
        {
            warnings.Add($"{fileName} has sensors that do not form one right-angled frame; x was taken along Hx.");
        }

        var sign = header.IsConjugate ? -1 : 1;
        var first = lines.OptionalNumber(8) * (name.StartsWith("phs", StringComparison.Ordinal) ? sign : header.Scale);
        var second = header.HasTwoParts ? lines.OptionalNumber(9) * header.Scale * sign : 0;
        var error = lines.OptionalNumber(width - 1) is var stated and not >= MaskingError ? stated * header.Scale : MaskingError;
        if (first is null || second is null)
        {
            warnings.Add($"{fileName} has rows with no number for their value, which were left out.");
            return;
        }

        var frequency = lines.Frequency(1 / lines.Number(0));
        rows.Add(new(SiteOfRow(header), frequency, header.Orientation + turn, name, new(first.Value, second.Value), error));
    }

    private int SiteOfRow(Block header)
    {
        var key = (Code: lines.Words[1], X: lines.Number(4), Y: lines.Number(5));
        if (sites.IndexOf(key) is >= 0 and var known)
        {
            return known;
        }

        if (sites.Count == MostSites || Math.Max(Math.Abs(key.X), Math.Abs(key.Y)) > 1e8)
        {
            throw lines.Fault($"there are more than {MostSites:n0} sites, or this one is off the earth", "Split the file, and give m");
        }

        var point = Geography.Read(lines.Words[2], lines.Words[3], clause => warnings.Add($"In {fileName}, at {key.Code}, {clause}."));
        var local = new Numerics.Point(key.X, key.Y, 0).InFrame(Numerics.Point.Direction(-header.Orientation));
        sites.Add(key, new(key.Code, point, header.Origin, local.X, local.Y, lines.OptionalNumber(6) ?? 0));
        return sites.Count - 1;
    }

    private static void Add(StationDraft draft, double frequency, double azimuth, List<Row> alike)
    {
        Estimate Of(Row? row) => Estimate.WithError(row?.Value.Real, row?.Value.Imaginary, row?.Error);
        Row? Named(string name) => alike.Find(row => row.Name == name);
        foreach (var row in alike.Where(row => row.Name.Length <= 3 && ComponentOf(row.Name) is not null))
        {
            draft.AddImpedance(frequency, ComponentOf(row.Name)!.Value, Of(row), StationDraft.FieldUnit, azimuth);
        }

        foreach (var axes in new[] { "xy", "yx" })
        {
            var (rho, phase) = (Named("rho" + axes), Named("phs" + axes));
            var value = new SoundingValue(frequency, ComponentOf(axes)!.Value, Positive(rho?.Value.Real), phase?.Value.Real);
            draft.Add(value with { RhoAError = Positive(rho?.Error), PhaseError = Positive(phase?.Error) }, azimuth);
        }

        draft.AddTipper(frequency, Of(Named("tx")), Of(Named("ty")), azimuth);

        static double? Positive(double? value) => value > 0 ? value : null;
    }

    /// <summary>What the header of a block says. Its scale turns impedances into the field unit.</summary>
    private sealed record Block(bool IsRead, bool HasTwoParts, bool IsConjugate, double Scale, double Orientation, GlobePoint? Origin);

    /// <summary>A row under our time factor.</summary>
    private sealed record Row(int Site, double Frequency, double Azimuth, string Name, Complex Value, double? Error);
}
