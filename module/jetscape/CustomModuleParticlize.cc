// The module for JETSCAPE and X-SCAPE. It moves cells and hadrons; session.c does the rest.
#include "module/jetscape/copy_cells.hpp"
#include "module/jetscape/probe.h"
#include "module/jetscape/session.h"

#include "FluidDynamics.h"
#include "JetScapeLogger.h"
#include "JetScapeSignalManager.h"
#include "SoftParticlization.h"

#include <cstdio>
#include <cstdlib>
#include <dlfcn.h>
#include <memory>
#include <string>
#include <vector>

namespace {

using namespace Jetscape;

#if __has_include("XscapeBanner.h")
constexpr bool is_xscape = true;
#else
constexpr bool is_xscape = false;
#endif

// The framework catches no exception, and ends its own failures in the same way.
[[noreturn]] void fail(const char *message) {
    std::fprintf(stderr, "particlize: error: %s\n", message);
    std::exit(EXIT_FAILURE);
}

void log_notice(void * /*context*/, pz_notice_level level, const char *message) {
    if (level == PZ_WARNING) {
        JetScapeLogger::Instance()->Warn() << "particlize: " << message;
    } else {
        JSINFO << "particlize: " << message;
    }
}

// Otherwise each shell that MUSIC's wrapper starts would load the whole framework.
void leave_preload_list() {
    Dl_info self;
    const char *list = std::getenv("LD_PRELOAD");
    if (!list || !dladdr(reinterpret_cast<void *>(&leave_preload_list), &self))
        return;
    std::string rest = std::string(":") + list + ":";
    const std::string entry = std::string(":") + self.dli_fname;
    const size_t at = rest.find(entry + ":");
    if (at != std::string::npos)
        setenv("LD_PRELOAD", rest.erase(at, entry.size()).c_str(), 1);
}

// InitTask, Exec, WriteTask and Clear are the functions that both frameworks call.
class CustomModuleParticlize : public SoftParticlization {
  public:
    CustomModuleParticlize() {
        SetId(PZ_JETSCAPE_MODULE);
        leave_preload_list();
    }

    // JETSCAPE calls nothing else at the end of a run.
    ~CustomModuleParticlize() override {
        if (session_)
            check(pz_session_finish(session_.get(), &error_));
    }

    void InitTask() override {
        const std::string user = JetScapeXML::Instance()->GetXMLUserFileName();
        const std::string main = JetScapeXML::Instance()->GetXMLMainFileName();
        const uint64_t entropy = std::uniform_int_distribution<uint64_t>()(*GetMt19937Generator());
        const pz_session_options options = {user.c_str(), main.c_str(), entropy, boost_invariance,
                                            is_xscape,    log_notice,   nullptr};
        pz_session *session;
        check(pz_session_create(&options, &session, &error_));
        session_.reset(session);

        const pz_jetscape_source source = pz_session_source(session);
        if (source != PZ_FROM_FILE && !hydro())
            stop(
                "there is no hydro module to take a surface from; is it built into the framework?");
        if (source == PZ_FROM_MEMORY && !GetGetHydroHyperSurfaceConnected())
            stop("the hydro's surface is not connected: this must be the first particlization "
                 "module, and come after the hydro");
#if __has_include("XscapeBanner.h")
        if (IsTimeStepped())
            stop("the module needs a whole surface, and cannot run in time steps");
#endif
    }

    // Under reuse the framework makes the first hydro inactive.
    void Exec() override {
        sample(hydro() && hydro()->GetActive());
    }

    void WriteTask(weak_ptr<JetScapeWriter> weak_writer) override {
        const auto writer = weak_writer.lock();
        if (!writer)
            return;
        // X-SCAPE skips Exec under reuse, and would write the same hadrons again.
        if (sampled_event_ != GetCurrentEvent())
            sample(false);
        writer->WriteComment("JetScape module: " + GetId());
        for (const auto &hadrons : Hadron_list_)
            for (size_t i = 0; i < hadrons.size(); i++) {
                writer->WriteWhiteSpace("[" + std::to_string(i) + "] H");
                writer->Write(hadrons[i]);
            }
    }

    void Clear() override {
        if (!Hadron_list_.empty() && pz_session_feeds_smash(session_.get()))
            stop("SMASH has not taken the hadrons; is it built into the framework?");
        Hadron_list_.clear();
    }

  private:
    static std::shared_ptr<FluidDynamics> hydro() {
        return JetScapeSignalManager::Instance()->GetHydroPointer().lock();
    }

    [[noreturn]] void stop(const char *message) {
        session_.reset(); // discards a half-written output
        fail(message);
    }

    void check(pz_status status) {
        if (status != PZ_OK)
            stop(error_.message);
    }

    // ClearHydroHyperSurface is never emitted: it would empty the surface for other users.
    std::vector<pz_jetscape_cell> fetch_cells(pz_jetscape_source source) {
        std::vector<SurfaceCellInfo> theirs;
        if (source == PZ_FROM_MEMORY)
            GetHydroHyperSurface(theirs);
        if (source == PZ_FROM_HISTORY) {
            const EvolutionHistory &history = hydro()->get_bulk_info();
            if (history.data.empty() && history.data_vector.empty())
                stop("the hydro module keeps no evolution history to find a surface in");
            hydro()->FindAConstantTemperatureSurface(pz_session_temperature(session_.get()),
                                                     theirs);
        }
        return pz_copy_cells(theirs, source);
    }

    void prepare() {
        const auto cells = fetch_cells(pz_session_source(session_.get()));
        check(pz_session_prepare(session_.get(), cells.data(), cells.size(), &error_));
    }

    void sample(bool first_hydro_ran) {
        if (pz_session_needs_surface(session_.get(), first_hydro_ran))
            prepare();
        Hadron_list_.clear();
        check(pz_session_sample(session_.get(), add_sample, this, &error_));
        sampled_event_ = GetCurrentEvent();
    }

    // The constructor with a mass is the one that takes codes unknown to Pythia.
    static bool add_sample(void *module, const pz_event *sample) noexcept try {
        auto &list = static_cast<CustomModuleParticlize *>(module)->Hadron_list_.emplace_back();
        list.reserve(sample->count);
        for (size_t i = 0; i < sample->count; i++) {
            const pz_jetscape_hadron h = pz_jetscape_hadron_of(&sample->hadrons[i]);
            list.push_back(std::make_shared<Hadron>(
                h.label, h.pdg, h.status, FourVector(h.p[0], h.p[1], h.p[2], h.p[3]),
                FourVector(h.x[0], h.x[1], h.x[2], h.x[3]), h.mass));
        }
        return true;
    } catch (const std::bad_alloc &) {
        return false;
    }

    std::unique_ptr<pz_session, decltype(&pz_session_free)> session_{nullptr, pz_session_free};
    pz_error error_{};
    int sampled_event_ = -1;
};

struct Registration : RegisterJetScapeModule<CustomModuleParticlize> {
    Registration() : RegisterJetScapeModule(PZ_JETSCAPE_MODULE) {
        // Both frameworks call their library libJetScape.so. This is X-SCAPE's Instance().
        if (is_xscape != (dlsym(RTLD_DEFAULT, "_ZN8Jetscape12QueryHistory8InstanceEv") != nullptr))
            fail(is_xscape ? "the module was built for X-SCAPE, and this is JETSCAPE"
                           : "the module was built for JETSCAPE, and this is X-SCAPE");
        if (std::getenv(PZ_PROBE_VARIABLE))
            std::_Exit(PZ_PROBE_STATUS);
    }
} const registration;

} // namespace
