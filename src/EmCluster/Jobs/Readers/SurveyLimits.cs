namespace EmCluster.Jobs.Readers;

/// <summary>How large an earth and a survey may be. Short forms are counted against these before they are expanded.</summary>
internal static class SurveyLimits
{
    public const int Layers = 500;
    public const int ReliefShapes = 100;
    public const int ProfilePoints = 100_000;
    public const int GridPoints = 4_000_000;
    public const int Blocks = 1000;
    public const int PolygonPoints = 20_000;
    public const int Cells = 100_000;
    public const int Sources = 20_000;
    public const int CablePoints = 1000;
    public const int Frequencies = 1000;
    public const int NameLength = 200;

    /// <summary>The job's receivers and the sources' own, together.</summary>
    public const int Receivers = 2_000_000;

    /// <summary>Pairs of a source and a receiver that reads it.</summary>
    public const int Pairs = 10_000_000;

    /// <summary>Rows of the field table.</summary>
    public const int Rows = 100_000_000;
}
