namespace EmCluster.Testing;

/// <summary>Finds the checkout, and the reference data that may lie beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>CI has everything that tests need, so there a missing prerequisite fails and never skips.</summary>
    public static void SkipUnless(bool available, string missing)
    {
        Assert.True(available || Environment.GetEnvironmentVariable("CI") != "true", $"CI must provide {missing}.");
        Assert.SkipUnless(available, $"Needs {missing}.");
    }

    /// <summary>A path under <c>../shared</c>; skips the test when it is not there.</summary>
    public static string Shared(string relativePath)
    {
        var path = Path.GetFullPath(Path.Combine(Root, "..", "shared", relativePath));
        SkipUnless(Path.Exists(path), $"../shared/{relativePath}");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "EmCluster.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
