using System.Globalization;
using System.Text.RegularExpressions;

namespace EmCluster.Formats;

/// <summary>Names the formats that users hold and we do not read, so that nobody is told to add a column to a picture.</summary>
internal static class ForeignFormats
{
    private const string ExportText = "Export its data as text";
    private const string ExportEdi = "Export its soundings as EDI, or as a table";
    private const string GiveData = "Give the run's data file";

    /// <summary>A format shows within so many characters.</summary>
    private const int TopLength = 4096;

    /// <summary>The first bytes of each, as Latin-1.</summary>
    private static readonly (string Start, string Name, string Mend)[] Signatures =
    [
        ("PK\u0003\u0004", "a workbook or a zip archive", "Save the sheet as CSV, or unpack the archive"),
        ("ÐÏ\u0011à", "a workbook or another Office document", "Save the sheet as CSV"),
        ("\u001F\u008B", "a gzip archive", "Unpack it"),
        ("7z¼¯", "a 7-Zip archive", "Unpack it"),
        ("Rar!\u001A", "a RAR archive", "Unpack it"),
        ("ý7zXZ", "an xz archive", "Unpack it"),
        ("BZh91AY", "a bzip2 archive", "Unpack it"),
        ("%PDF-", "a PDF document", "Give the data that it shows, as text"),
        ("\u0089PNG", "a PNG picture", "Give the data that it shows, as text"),
        ("ÿØÿ", "a JPEG picture", "Give the data that it shows, as text"),
        ("II*\0", "a TIFF picture or raster", "Export it as an ESRI ASCII grid"),
        ("MM\0*", "a TIFF picture or raster", "Export it as an ESRI ASCII grid"),
        ("\u0089HDF", "an HDF5 file, such as MTH5 or netCDF", ExportText),
        ("CDF\u0001", "a netCDF file", ExportText),
        ("CDF\u0002", "a netCDF file", ExportText),
        ("Íó\0\u0001", "a CDF file, such as ImagCDF", "Export it as IAGA-2002"),
        ("MATLAB 5.0 MAT", "a MATLAB file", ExportText),
        ("MATLAB 7.3 MAT", "a MATLAB file", ExportText),
        ("\u0093NUMPY", "a NumPy array", ExportText),
        ("SQLite format 3", "an SQLite database", ExportText),
    ];

    private static readonly (string Pattern, string Name, string Mend)[] Texts =
    [
        (@"^\s*Format\s+IAGA-?2002", "an IAGA-2002 magnetogram, and no sounding", "Give it to a gds-transfer job"),
        (@"^Date_UTC\b", "a SuperMAG magnetogram, and no sounding", "Give it to a gds-transfer job"),
        (@"\A\s*\d{4}( +\d\d){5}(\.\d+)?( +-?\d+\.\d+){3}", "a logger's time series, and no sounding", "Give it to a gds-transfer job"),
        (@"\A[A-Z]{3} [A-Z]{3}\d{4} \d{3} \d\d [A-Z]{4} ", "a magnetogram in INTERMAGNET's IMF", "Export it as IAGA-2002"),
        (@"\A\s*[{/][\s\S]*""kind""", "JSON, and no data file", "A job goes to `emcluster run`"),
        (@"\A\s*(\{\s*""|\[\s*[{\[])", "JSON", "Export its data as a table"),
        (@"\A\s*<[\s\S]*\bFDSNStationXML\b", "StationXML, which holds no soundings", "Give the transfer functions, as EMTF XML or EDI"),
        (@"\A\s*<(!doctype\s+)?html", "a web page", "Download the data file itself"),
        (@"\A\s*<[?!\w]", "XML, but not EMTF XML", ExportEdi),
        (@"\Aversion https://git-lfs", "a Git LFS pointer in place of the data", "Fetch the file with git lfs pull"),
        (@"^\s*Format:\s*EM(Data|Resp)_1", "a data file of Occam1DCSEM", ExportEdi),
        (@"^\s*Format:\s*(OCCAM_?ITER|OCCAM2MTMOD|Resistivity1D)", "a model or start-up file of Occam", GiveData),
        (@"\A(( +\d+(\.0+)?){3}( +\S+){4} *\r?\n){3}", "rows of bare numbers, as in Occam2D's responses", GiveData),
        (@"^\s*Format:\s*MARE2DEM", "a model of MARE2DEM", "Give its .emdata or .resp file"),
        (@"^\s*\d+\s+\d+\s+\d+\s+\d+\s+(LOGE|LOG10|LINEAR)\b", "a model of ModEM or WSINV3DMT", GiveData),
        (@"^\s*Station_Location:", "a data file of WSINV3DMT", ExportEdi),
        (@"^\s*(DATATYPE\s+MT[ZTEHR]|N_TRX\s+\d)", "a data file of UBC-GIF's programs", ExportEdi),
        (@"^\s*//USF\b", "in the Universal Sounding Format of time-domain data", "Give frequency-domain soundings"),
        (@"\A\\\s*(TEMAVG|CRAVG|RPAVG)", "a Zonge file of TEM or IP data", "Give CSAMT or MT data"),
        (@"^# vtk DataFile", "a VTK model", GiveData),
    ];

    /// <summary>The fault of a file whose first bytes are not text; null if they may be.</summary>
    public static InputException? OfBinary(string fileName, ReadOnlySpan<byte> top)
    {
        top = top[..Math.Min(top.Length, TopLength)];
        var start = System.Text.Encoding.Latin1.GetString(top[..Math.Min(top.Length, 16)]);
        foreach (var (signature, name, mend) in Signatures)
        {
            if (start.StartsWith(signature, StringComparison.Ordinal))
            {
                return new(fileName, $"it is {name}, not text", mend);
            }
        }

        // Random bytes are control codes one time in ten. Zero bytes pad the cells of some exports, so they count only if no line ends.
        var text = TextDecoder.Decode(top).TrimEnd('\0');
        var hasLines = text.AsSpan().ContainsAny('\r', '\n');
        var odd = text.Count(letter => letter == '\0' ? !hasLines : IsUnprintable(letter));
        return odd > 3 + text.Length / 50
            ? new(fileName, "it is a binary file, not text", "Export it with the program that wrote it, as EDI or as a table")
            : null;
    }

    /// <summary>The fault of a text in a format that we know and do not read; null if it is none of them.</summary>
    public static InputException? OfText(string fileName, string text)
    {
        var top = text[..Math.Min(text.Length, TopLength)];
        const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.Multiline;
        return Texts.Where(format => Regex.IsMatch(top, format.Pattern, Options))
            .Select(format => new InputException(fileName, $"it is {format.Name}", format.Mend)).FirstOrDefault();
    }

    private static bool IsUnprintable(char letter) => letter is not ('\t' or '\n' or '\r' or '\f' or '\u001A')
        && (letter is < ' ' or '\u007F' or '\uFFFD' || char.GetUnicodeCategory(letter) == UnicodeCategory.PrivateUse);
}
