namespace EmCluster.Lateral.Elements.Meshing;
internal static class Tuning
{
    public static double Get(string name, double value) => Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : value;
    public static double CornerError = Get("CE", 4), Electrode = Get("EL", 4), Slack = Get("SL", 1.25), Gain = Get("GA", 1.5), Pivot = Get("PV", 0), Detail = Get("DE", 0.28), Offset = Get("OF", 0.2), Growth = Get("GR", 1.1), CornerGrowth = Get("CG", 1.6), Skin = Get("SK", 0.6), SkinSlope = Get("SS", 0.3), Path = Get("PA", 1.2), Outline = Get("OU", 3);
}
