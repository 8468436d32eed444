using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Reads the station of an EMTF XML file. All but the data are optional, and names may be in any case.</summary>
internal sealed partial class EmtfXmlReader(string fileName)
{
    private const int DeepestNesting = 32;

    // A document type is skipped, so no entity is ever declared, expanded or fetched.
    private static readonly XmlReaderSettings Settings = new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };

    private readonly List<string> warnings = [];

    public static bool Recognises(string text) => Root().IsMatch(text);

    public static SurveyData Read(string fileName, string text) => new EmtfXmlReader(fileName).Read(text);

    private static IEnumerable<XElement> Children(XElement? parent, string name) =>
        parent?.Elements().Where(child => Is(child.Name, name)) ?? [];

    private static XElement? Child(XElement? parent, string name) => Children(parent, name).FirstOrDefault();

    private static string? Attribute(XElement? element, string name) =>
        element?.Attributes().FirstOrDefault(found => Is(found.Name, name))?.Value;

    private static bool Is(XName name, string wanted) => name.LocalName.Equals(wanted, StringComparison.OrdinalIgnoreCase);

    private SurveyData Read(string text)
    {
        var root = Parse(text);

        // A remote reference has a site and a layout of its own.
        root.Descendants().Where(element => Is(element.Name, "RemoteInfo") || Is(element.Name, "RemoteSite")).ToList().Remove();
        XElement? Anywhere(string name) => Child(root, name) ?? root.Descendants().FirstOrDefault(element => Is(element.Name, name));
        var site = Anywhere("Site");
        var draft = Locate(site);
        var azimuth = Azimuth(Child(site, "Orientation"), Anywhere("SiteLayout") ?? root);
        var statedUnit =
            Attribute(Children(Anywhere("DataTypes"), "DataType").FirstOrDefault(type => Attribute(type, "name") == "Z"), "units");
        foreach (var period in root.Descendants().Where(element => Is(element.Name, "Data")).SelectMany(data => Children(data, "Period")))
        {
            var frequency = Frequency(period);
            var ohms = Child(period, "Z") is { } z ? Ohms(z, Attribute(z, "units") ?? statedUnit) : 0;
            foreach (var component in ImpedanceTensor.Components)
            {
                var axes = component.ToString().ToLowerInvariant();
                draft.AddImpedance(frequency, component, Element(period, "Z", $"e{axes[0]}h{axes[1]}", "z" + axes), ohms, azimuth);
            }

            draft.AddTipper(frequency, Element(period, "T", "hzhx", "tx"), Element(period, "T", "hzhy", "ty"), azimuth);
        }

        return draft.Finish(Anywhere("SignConvention")?.Value, warnings) is not { Values: [], Tippers: [] } and var station
            ? new() { Stations = [station], Warnings = [.. warnings], OtherNames = [] }
            : throw new InputException(fileName, "it has no Z or T under Data/Period", "Export it again with its data");
    }

    private XElement Parse(string text)
    {
        // The text is already decoded, and the archive's files have bare ampersands in their references.
        var xml = BareAmpersand().Replace(DeclarationOrControl().Replace(text, ""), "&amp;");
        try
        {
            using var scout = XmlReader.Create(new StringReader(xml), Settings);
            while (scout.Read())
            {
                if (scout.Depth > DeepestNesting)
                {
                    throw new InputException(fileName, $"its elements nest deeper than {DeepestNesting}", "Give an EMTF XML file");
                }
            }

            using var reader = XmlReader.Create(new StringReader(xml), Settings);
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            var cause = $"it is not well-formed XML ({error.Message[..Math.Min(error.Message.Length, 200)].TrimEnd('.')})";
            throw new InputException($"{fileName}, line {error.LineNumber}", cause, "Correct it, or download the file again", error);
        }
    }

    private StationDraft Locate(XElement? site)
    {
        void Doubt(string clause) => warnings.Add($"In {fileName}, {clause}.");
        var location = Child(site, "Location");
        var elevation = Child(location, "Elevation");
        var draft = new StationDraft(new(Child(site, "Id")?.Value.Trim() is { Length: > 0 } id ? id : DataFiles.Stem(fileName))
        {
            FileName = fileName,
            Z = 0 - Geography.Elevation(elevation?.Value, Attribute(elevation, "units") ?? Attribute(elevation, "unit"), Doubt),
        });
        draft.Locate(Geography.Read(Child(location, "Latitude")?.Value, Child(location, "Longitude")?.Value, Doubt));
        Geography.CheckDatum(Attribute(location, "datum"), Doubt);
        return draft;
    }

    private double Azimuth(XElement? orientation, XElement layout)
    {
        var angle = Number(orientation, Attribute(orientation, "angle_to_geographic_north"));
        if (Column.Key(orientation?.Value) is var kind && (kind == "orthogonal" || (kind == "" && angle is not null)))
        {
            return angle ?? 0;
        }

        double? Channel(string name) =>
            layout.Descendants()
                .FirstOrDefault(element => Column.Key(Attribute(element, "name")) == name && Attribute(element, "orientation") is not null)
                is { } channel ? Number(channel, Attribute(channel, "orientation")) : null;
        var azimuth = Channel("hx") ?? 0;
        double?[] others = [Channel("ex"), Channel("hy") - 90, Channel("ey") - 90];
        if (others.Any(other => Math.Abs(SoundingValue.Wrap(other - azimuth ?? 0)) > 1))
        {
            warnings.Add(
                $"{fileName} is in the directions of its sensors, which do not form one right-angled frame; x was taken along Hx.");
        }

        return azimuth;
    }

    private double Frequency(XElement period)
    {
        var frequency = 1 / (Number(period, Attribute(period, "value")) * Factor(period, Quantity.Time));
        return StationDraft.IsFrequency(frequency) ? frequency!.Value
            : throw Fault(period, "it has no value above zero", "Give the period in seconds");
    }

    private double Ohms(XElement impedance, string? unit) => StationDraft.FieldUnit * Quantity.Impedance.Factor(unit ?? "")
        ?? throw Fault(impedance, $"the unit {TableReader.Quote(unit)} is not known", "Use [mV/km]/[nT], [V/m]/[T] or [V/m]/[A/m]");

    /// <summary>One element of a matrix, known by its output and input, or else by its name.</summary>
    private Estimate Element(XElement period, string matrix, string channels, string name)
    {
        bool IsWanted(XElement value) => Column.Key(Attribute(value, "output") + Attribute(value, "input")) is { Length: > 0 } stated
            ? stated == channels
            : Column.Key(Attribute(value, "name")) == name;
        XElement? Value(string of) => Children(Child(period, of), "value").FirstOrDefault(IsWanted);
        var (value, variance) = (Value(matrix), Value(matrix + ".VAR"));
        return value?.Value.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) switch
        {
            [var real, var imaginary] => new(Number(value, real), Number(value, imaginary), Number(variance, variance?.Value)),
            null or [] => default,
            [var only] when Numeral.IsMissing(only) => default,
            _ => throw Fault(value, "it is not a real and an imaginary part", "Give two numbers with a blank between them"),
        };
    }

    private double Factor(XElement? element, Quantity quantity) => quantity.Factor(Attribute(element, "units") ?? "")
        ?? throw Fault(element!, "its units are not known", $"Use one of {string.Join(", ", quantity.Units)}");

    private double? Number(XElement? element, string? text) => Numeral.IsMissing(text.AsSpan().Trim()) ? null
        : Numeral.Machine(text) is { } number ? Math.Abs(number) < StationDraft.Huge ? number : null
        : throw Fault(element!, $"{TableReader.Quote(text)} is not a number", "Correct it");

    private InputException Fault(XElement element, string cause, string mend) =>
        new($"{fileName}, line {((IXmlLineInfo)element).LineNumber}, element {element.Name.LocalName}", cause, mend);

    [GeneratedRegex(@"^\s*(?=<)[\s\S]{0,4096}?<(\w+:)?EM_TF\b", RegexOptions.IgnoreCase)]
    private static partial Regex Root();

    [GeneratedRegex("&(?!(amp|lt|gt|quot|apos|#[0-9]{1,7}|#x[0-9a-fA-F]{1,6});)")]
    private static partial Regex BareAmpersand();

    [GeneratedRegex(@"<\?xml\s[^>]{0,200}>|[\x00-\x08\x0B\x0C\x0E-\x1F\uFEFF]")]
    private static partial Regex DeclarationOrControl();
}
