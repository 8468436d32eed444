using EmCluster.Silo.Hosting;
using EmCluster.Silo.Service;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace EmCluster.Silo;

/// <summary>Adds EmCluster to an Orleans host of your own.</summary>
public static class EmClusterSiloExtensions
{
    /// <summary>
    /// Adds the grains, their compute threads and the job store. Clustering stays yours to configure, and every silo of the
    /// cluster must make this call. Submit jobs with <see cref="Client.JobClient.OverOrleans"/>.
    /// </summary>
    public static ISiloBuilder AddEmCluster(this ISiloBuilder silo, EmClusterOptions? options = null)
    {
        (options ??= new()).Validate();
        silo.Services
            .AddSingleton(_ => Database.Open(options))
            .AddSingleton<ServerStorage>()
            .AddSingleton<IJobStore>(services => services.GetRequiredService<ServerStorage>().ForJobs)
            .AddSingleton(services => services.GetRequiredService<ServerStorage>().ForClients)
            .AddSingleton<JobService>()
            .AddSingleton<Downloads>()
            .AddHostedService<Caretaker>()
            .AddHostedService<Steward>();
        return silo.AddJobGrains(options);
    }
}
