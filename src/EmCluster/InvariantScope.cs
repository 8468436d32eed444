using System.Globalization;

namespace EmCluster;

/// <summary>Until it is disposed, messages write numbers as a job must, with a decimal point, whatever the caller's culture.</summary>
internal readonly ref struct InvariantScope
{
    private readonly CultureInfo callers = CultureInfo.CurrentCulture;

    public InvariantScope() => Use(CultureInfo.InvariantCulture);

    public void Dispose() => Use(callers);

    // Setting a culture copies the execution context, which the tool, having no other culture, is spared.
    private static void Use(CultureInfo culture)
    {
        if (!ReferenceEquals(CultureInfo.CurrentCulture, culture))
        {
            CultureInfo.CurrentCulture = culture;
        }
    }
}
