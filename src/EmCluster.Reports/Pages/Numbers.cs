using System.Globalization;

namespace EmCluster.Reports.Pages;

/// <summary>Numbers as a reader wants to see them.</summary>
internal static class Numbers
{
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    /// <summary>To a few significant digits, as 0.0125, 4096 or 3.2×10⁻⁷. Whole digits are never dropped; NaN is a dash.</summary>
    public static string Short(double value, int digits = 3)
    {
        if (!double.IsFinite(value) || value == 0)
        {
            return value == 0 ? "0" : double.IsNaN(value) ? "–" : value > 0 ? "∞" : "−∞";
        }

        var parts = Math.Abs(value).ToString("e" + (digits - 1), CultureInfo.InvariantCulture).Split('e');
        var (exponent, sign) = (int.Parse(parts[1], CultureInfo.InvariantCulture), value < 0 ? "−" : "");
        if (exponent >= -3 && exponent < Math.Max(6, digits))
        {
            return sign
                + Math.Abs(value).ToString("0." + new string('#', Math.Max(0, digits - 1 - exponent)), CultureInfo.InvariantCulture);
        }

        var mantissa = parts[0].TrimEnd('0').TrimEnd('.');
        var power = string.Concat($"{Math.Abs(exponent)}".Select(digit => Superscripts[digit - '0']));
        return $"{sign}{(mantissa == "1" ? "" : mantissa + "×")}10{(exponent < 0 ? "⁻" : "")}{power}";
    }

    public static string PerCent(double share) => $"{Short(100 * share, 2)} %";

    /// <summary>"1 station" or "1,200 stations".</summary>
    public static string Count(long count, string one, string? many = null) => $"{count:n0} {(count == 1 ? one : many ?? one + "s")}";
}
